from django.urls import path

from fluebook.finding import views

urlpatterns = [path("search/", views.search, name="search")]
