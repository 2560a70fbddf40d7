from django.urls import path

from reports.repeats import views

urlpatterns = [path("programmes/<int:pk>/repeat/", views.repeat, name="programme-repeat")]
