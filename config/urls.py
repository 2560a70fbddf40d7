from django.urls import include, path

from fluebook.config import views

handler400 = "fluebook.core.too_large.bad_request"

urlpatterns = [
    path("", views.home, name="home"),
    path("healthz", views.health, name="health"),
    path("", include("fluebook.accounts.urls")),
    path("", include("fluebook.projects.urls")),
    path("", include("fluebook.labweights.urls")),
    path("", include("fluebook.imports.urls")),
    path("", include("fluebook.equipment.urls")),
    path("", include("fluebook.runs.urls")),
    path("", include("fluebook.tolerances.urls")),
    path("", include("fluebook.exports.urls")),
    path("", include("fluebook.transfers.urls")),
    path("", include("fluebook.attachments.urls")),
    path("", include("fluebook.planning.urls")),
    path("", include("fluebook.writeups.urls")),
    path("", include("fluebook.reports.urls")),
    path("", include("fluebook.histories.urls")),
    path("", include("fluebook.api.urls")),
    path("", include("fluebook.finding.urls")),
]
