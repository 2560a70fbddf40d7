from django.urls import path

from runs.views import containers, decisions, equipment, field, offline, results, site_data

urlpatterns = [
    path("tests/<int:pk>/", results.test, name="test"),
    path("tests/<int:pk>/progress/", results.progress, name="test-progress"),
    path("tests/<int:pk>/recalculate/", results.recalculate, name="test-recalculate"),
    path("tests/<int:pk>/file/", results.export, name="test-file"),
    path("tests/<int:pk>/site/", site_data.of_test, name="test-site"),
    path("tests/<int:pk>/limits/", site_data.take_limits, name="test-limits"),
    path("sources/<int:pk>/edit/", site_data.source_edit, name="source-edit"),
    path("tests/<int:pk>/decide/<slug:cause_key>/", decisions.decide, name="decide"),
    path("decisions/<int:pk>/withdraw/", decisions.withdraw, name="decision-withdraw"),
    path("tests/<int:pk>/runs/new/", field.run_new, name="run-new"),
    path("tests/<int:pk>/runs/sync/", offline.sync, name="run-sync"),
    path("sheet-worker.js", offline.worker, name="sheet-worker"),
    path("runs/<int:pk>/", results.run, name="run"),
    path("runs/<int:pk>/edit/", field.run_edit, name="run-edit"),
    path("runs/<int:pk>/equipment/", equipment.choose, name="run-equipment"),
    path("runs/<int:pk>/equipment/add/", equipment.add, name="run-equipment-add"),
    path("calibrations/<int:pk>/runs/", equipment.use_check, name="calibration-runs"),
    path("runs/<int:pk>/containers/<slug:role_key>/new/", containers.container_new, name="use-new"),
    path(
        "runs/<int:pk>/containers/<slug:role_key>/share/", containers.blank_share, name="use-share"
    ),
    path("programmes/<int:pk>/samples/add/", containers.add_all, name="samples-add"),
    path("run-containers/<int:pk>/edit/", containers.container_edit, name="use-edit"),
    path("run-containers/<int:pk>/remove/", containers.container_remove, name="use-remove"),
    path("calculations/<int:pk>/working/<str:key>/", results.working, name="working"),
]
