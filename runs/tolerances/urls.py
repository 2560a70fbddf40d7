from django.urls import path

from runs.tolerances import views

urlpatterns = [
    path("organisations/<int:pk>/tolerances/", views.edit, name="tolerances"),
    path("calculations/<int:pk>/uncertainty/", views.panel, name="uncertainty"),
]
