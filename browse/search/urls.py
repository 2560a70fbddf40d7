from django.urls import path

from browse.search import views

urlpatterns = [path("search/", views.search, name="search")]
