from django.urls import path

from fluebook.reports import views

urlpatterns = [
    path("programmes/<int:pk>/report/", views.report, name="report"),
    path("programmes/<int:pk>/report/progress/", views.progress, name="report-progress"),
    path("programmes/<int:pk>/report/draft.pdf", views.draft_pdf, name="report-draft"),
    path("programmes/<int:pk>/report/sign/", views.sign, name="report-sign"),
    path("programmes/<int:pk>/report/retry/", views.retry_signing, name="report-retry"),
    path("reports/", views.portal, name="portal"),
    path("reports/<int:pk>/signed.pdf", views.signed_pdf, name="report-download"),
    path("organisations/<int:pk>/signing-key/", views.signing_key, name="signing-key"),
]
