from django.urls import path

from browse.archive import views

urlpatterns = [
    path("archive/", views.archived, name="archived"),
    path("archive/<slug:kind>/<int:pk>/", views.archive, name="archive"),
    path("archive/<slug:kind>/<int:pk>/restore/", views.restore, name="restore"),
]
