from django.urls import path

from reports.writeups import lab_results, views

urlpatterns = [
    path("organisations/<int:pk>/branding/", views.branding, name="branding"),
    path("organisations/<int:pk>/logo/", views.logo, name="branding-logo"),
    path("programmes/<int:pk>/write-up/", views.writeup, name="writeup"),
    path("tests/<int:pk>/write-up/", views.of_test, name="writeup-test"),
    path("programmes/<int:pk>/appendices/new/", views.appendix_new, name="appendix-new"),
    path("programmes/<int:pk>/lab-results/", lab_results.lab_results, name="lab-results"),
    path(
        "programmes/<int:pk>/lab-results/paste/", lab_results.read_pasted, name="lab-results-paste"
    ),
    path("appendices/<int:pk>/edit/", views.appendix_edit, name="appendix-edit"),
    path("appendices/<int:pk>/move/", views.appendix_move, name="appendix-move"),
    path("appendices/<int:pk>/remove/", views.appendix_remove, name="appendix-remove"),
    path("appendices/<int:pk>/file/", views.appendix_file, name="appendix-file"),
]
