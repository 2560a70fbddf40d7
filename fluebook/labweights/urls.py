from django.urls import path

from fluebook.labweights.views import jobs, quality, shipping, stock, weighing

urlpatterns = [
    path("lab/", stock.overview, name="lab"),
    path("lab/balance-line/", weighing.read_line, name="balance-line"),
    path("lab/jobs/<int:pk>/", jobs.job, name="job"),
    path("lab/jobs/<int:pk>/release/", jobs.release, name="job-release"),
    path("lab/jobs/<int:pk>/report/", jobs.analytical_report, name="job-report"),
    path("lab/jobs/<int:pk>/custody/", jobs.custody_form, name="job-custody"),
    path("labs/<int:pk>/media/new/", stock.media_new, name="media-new"),
    path("labs/<int:pk>/sessions/new/", weighing.session_new, name="session-new"),
    path("labs/<int:pk>/hand-over/<slug:step>/", jobs.hand_over, name="hand-over"),
    path("labs/<int:pk>/quality/", quality.quality, name="quality"),
    path("labs/<int:pk>/policy/", quality.policy, name="lab-policy"),
    path("labs/<int:pk>/balances/new/", quality.balance_new, name="balance-new"),
    path("labs/<int:pk>/solvents/new/", quality.solvent_new, name="solvent-new"),
    path("balances/<int:pk>/", quality.balance, name="balance"),
    path("balances/<int:pk>/edit/", quality.balance_edit, name="balance-edit"),
    path("solvents/<int:pk>/", quality.solvent, name="solvent"),
    path("batches/<int:pk>/", stock.batch, name="batch"),
    path("media/", stock.media, name="media"),
    path("media/<int:pk>/", stock.medium, name="medium"),
    path("media/<int:pk>/drying/", stock.medium_drying, name="medium-drying"),
    path("containers/<int:pk>/", stock.container, name="container"),
    path("sessions/<int:pk>/", weighing.session, name="session"),
    path("sessions/<int:pk>/edit/", weighing.session_edit, name="session-edit"),
    path("weighings/<int:pk>/void/", weighing.void, name="weighing-void"),
    path("programmes/<int:pk>/samples/", shipping.samples, name="samples"),
    path("programmes/<int:pk>/samples/ship/", shipping.ship, name="samples-ship"),
    path("programmes/<int:pk>/samples/custody/", shipping.custody_form, name="samples-custody"),
    path("programmes/<int:pk>/samples/labels/", shipping.labels, name="samples-labels"),
    path(
        "programmes/<int:pk>/samples/blanks/<slug:role_key>/",
        shipping.blank_new,
        name="samples-blank",
    ),
]
