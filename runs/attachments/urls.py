from django.urls import path

from runs.attachments import views

urlpatterns = [
    path("runs/<int:pk>/attachments/", views.of_run, name="attachments"),
    path("runs/<int:pk>/attachments/<slug:kind>/new/", views.new, name="attachment-new"),
    path("attachments/<int:pk>/edit/", views.edit, name="attachment-edit"),
    path("attachments/<int:pk>/remove/", views.remove, name="attachment-remove"),
    path("attachments/<int:pk>/picture/", views.picture, name="attachment-picture"),
    path("attachments/<int:pk>/original/", views.original, name="attachment-original"),
]
