from django.urls import path

from fluebook.labweights.views import stock, weighing

urlpatterns = [
    path("lab/", stock.overview, name="lab"),
    path("labs/<int:pk>/media/new/", stock.media_new, name="media-new"),
    path("labs/<int:pk>/sessions/new/", weighing.session_new, name="session-new"),
    path("media/", stock.media, name="media"),
    path("media/<int:pk>/", stock.medium, name="medium"),
    path("media/<int:pk>/drying/", stock.medium_drying, name="medium-drying"),
    path("containers/<int:pk>/", stock.container, name="container"),
    path("sessions/<int:pk>/", weighing.session, name="session"),
    path("sessions/<int:pk>/edit/", weighing.session_edit, name="session-edit"),
    path("weighings/<int:pk>/void/", weighing.void, name="weighing-void"),
]
