from django.urls import path

from projects import views

urlpatterns = [
    path("alerts/<int:pk>/", views.alert, name="alert"),
    path("facilities/", views.facilities, name="facilities"),
    path("facilities/new/", views.facility_new, name="facility-new"),
    path("facilities/<int:pk>/", views.facility, name="facility"),
    path("facilities/<int:pk>/edit/", views.facility_edit, name="facility-edit"),
    path("facilities/<int:pk>/sources/new/", views.source_new, name="source-new"),
    path("facilities/<int:pk>/programmes/new/", views.programme_new, name="programme-new"),
    path("tests/due/", views.tests_due, name="tests-due"),
    path("programmes/", views.programmes, name="programmes"),
    path("programmes/<int:pk>/edit/", views.programme_edit, name="programme-edit"),
    path("programmes/<int:pk>/tests/new/<slug:method_id>/", views.test_new, name="test-new"),
    path("tests/<int:pk>/edit/", views.test_edit, name="test-edit"),
    path("tests/<int:pk>/remove/", views.test_remove, name="test-remove"),
]
