from django.urls import include, path

from config import views
from config.firms import views as firms

handler400 = "core.too_large.bad_request"

urlpatterns = [
    path("", views.home, name="home"),
    path("healthz", views.health, name="health"),
    path("setup/", firms.setup, name="setup"),
    path("organisations/<int:pk>/settings/", firms.firm_settings, name="firm-settings"),
    path("", include("accounts.urls")),
    path("", include("projects.urls")),
    path("", include("labweights.urls")),
    path("", include("labweights.imports.urls")),
    path("", include("equipment.urls")),
    path("", include("runs.urls")),
    path("", include("runs.tolerances.urls")),
    path("", include("runs.exports.urls")),
    path("", include("runs.transfers.urls")),
    path("", include("runs.attachments.urls")),
    path("", include("runs.planning.urls")),
    path("", include("reports.writeups.urls")),
    path("", include("reports.repeats.urls")),
    path("", include("reports.urls")),
    path("", include("browse.history.urls")),
    path("", include("browse.archive.urls")),
    path("", include("api.urls")),
    path("", include("browse.search.urls")),
]
