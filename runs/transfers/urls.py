from django.urls import path

from runs.transfers import views

urlpatterns = [
    path("programmes/<int:pk>/import/", views.test_import, name="test-import"),
    path("runs/<int:pk>/points/import/", views.points_upload, name="points-import"),
    path("point-imports/<int:pk>/", views.points_preview, name="points-preview"),
]
