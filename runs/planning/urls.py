from django.urls import path

from runs.planning import views

urlpatterns = [
    path("tests/<int:pk>/plan/", views.show, name="plan"),
    path("tests/<int:pk>/plan/edit/", views.edit, name="plan-edit"),
    path("tests/<int:pk>/plan/print/", views.on_paper, name="plan-print"),
    path("tests/<int:pk>/plan/sheets/", views.field_sheets, name="plan-sheets"),
    path("tests/<int:pk>/plan/working/<str:name>/", views.show_working, name="plan-working"),
    path("tests/<int:pk>/plan/run/", views.start_run, name="plan-run"),
    path("tests/<int:pk>/plan/source/", views.write_to_source, name="plan-source"),
]
