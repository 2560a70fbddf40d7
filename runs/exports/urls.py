from django.urls import path

from runs.exports import views

urlpatterns = [
    path("tests/<int:pk>/workbook.xlsx", views.workbook, name="test-workbook"),
    path("tests/<int:pk>/results.csv", views.csv, name="test-csv"),
    path("tests/<int:pk>/results.json", views.json, name="test-json"),
]
