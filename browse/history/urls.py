from django.urls import path

from fluebook.histories import views

urlpatterns = [path("history/<slug:kind>/<int:pk>/", views.history, name="history")]
