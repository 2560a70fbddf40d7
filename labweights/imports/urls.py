from django.urls import path

from labweights.imports import views

urlpatterns = [
    path("labs/<int:pk>/imports/new/", views.upload, name="import-new"),
    path("imports/<int:pk>/", views.detail, name="import"),
    path("imports/<int:pk>/progress/", views.progress, name="import-progress"),
]
