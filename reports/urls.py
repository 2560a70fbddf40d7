from django.urls import path

from reports.views import drafts, firm, issued, portal, programme, public

urlpatterns = [
    path("programmes/<int:pk>/", programme.programme, name="programme"),
    path("programmes/<int:pk>/next-step/", programme.next_step, name="next-step"),
    path("programmes/<int:pk>/report/", drafts.report, name="report"),
    path("programmes/<int:pk>/report/details/", drafts.details, name="report-details"),
    path("programmes/<int:pk>/report/progress/", drafts.progress, name="report-progress"),
    path("programmes/<int:pk>/report/draft.pdf", drafts.draft_pdf, name="report-draft"),
    path("programmes/<int:pk>/report/review/", drafts.review, name="report-review"),
    path("programmes/<int:pk>/report/sign/", drafts.sign, name="report-sign"),
    path("programmes/<int:pk>/report/retry/", drafts.retry, name="report-retry"),
    path("programmes/<int:pk>/report/cancel/", drafts.cancel_signing, name="report-cancel"),
    path("programmes/<int:pk>/report/amend/", issued.amend, name="report-amend"),
    path("programmes/<int:pk>/report/abandon/", issued.abandon, name="report-abandon"),
    path("programmes/<int:pk>/report/take-in/", issued.take_in, name="report-take-in"),
    path("reports/<int:pk>/signed.pdf", issued.signed_pdf, name="report-download"),
    path("reports/<int:pk>/release/", issued.release, name="report-release"),
    path("reports/<int:pk>/withdraw/", issued.withdraw, name="report-withdraw"),
    path("reports/", portal.portal, name="portal"),
    path("reports/facilities/<int:pk>/", portal.facility, name="portal-facility"),
    path("check/<slug:token>/", public.check, name="report-check"),
    path("waiting/", firm.waiting, name="waiting"),
    path("corrections/", firm.rechecks, name="rechecks"),
    path("organisations/<int:pk>/signing-key/", firm.signing_key, name="signing-key"),
    path("organisations/<int:pk>/report-rules/", firm.policy, name="report-policy"),
]
