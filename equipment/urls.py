from django.urls import path

from equipment import views

urlpatterns = [
    path("equipment/", views.register, name="equipment"),
    path("organisations/<int:pk>/equipment/new/", views.item_new, name="equipment-new"),
    path("organisations/<int:pk>/equipment/add/", views.items_new, name="equipment-add"),
    path("organisations/<int:pk>/kits/new/", views.kit_new, name="kit-new"),
    path("kits/<int:pk>/edit/", views.kit_edit, name="kit-edit"),
    path("kits/<int:pk>/remove/", views.kit_remove, name="kit-remove"),
    path("equipment/<int:pk>/", views.item, name="equipment-item"),
    path("equipment/<int:pk>/edit/", views.item_edit, name="equipment-edit"),
    path(
        "equipment/<int:pk>/worksheets/<slug:procedure_id>/",
        views.calibration_new,
        name="calibration-new",
    ),
    path("calibrations/<int:pk>/", views.calibration, name="calibration"),
    path("calibrations/<int:pk>/void/", views.calibration_void, name="calibration-void"),
    path("calibrations/<int:pk>/certificates/new/", views.certificate_new, name="certificate-new"),
    path("certificates/<int:pk>/", views.certificate, name="certificate"),
]
