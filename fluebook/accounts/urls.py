from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from fluebook.accounts.roles import Kind
from fluebook.accounts.views import joining, organisations, password

urlpatterns = [
    path("accounts/login/", LoginView.as_view(template_name="accounts/login.html"), name="login"),
    path("accounts/logout/", LogoutView.as_view(), name="logout"),
    path("accounts/password/change/", password.change, name="password-change"),
    path("setup/", joining.setup, name="setup"),
    path("join/<str:token>/", joining.join, name="join"),
    path("organisations/<int:pk>/", organisations.detail, name="organisation"),
    path("organisations/<int:pk>/edit/", organisations.edit, name="organisation-edit"),
    path("organisations/<int:pk>/invite/", organisations.invite, name="invite"),
    path("organisations/<int:pk>/members/<int:user_pk>/", organisations.member, name="member"),
    path(
        "organisations/<int:pk>/labs/new/",
        organisations.add_partner,
        {"kind": Kind.LAB},
        name="lab-new",
    ),
    path(
        "organisations/<int:pk>/clients/new/",
        organisations.add_partner,
        {"kind": Kind.CLIENT},
        name="client-new",
    ),
    path(
        "invitations/<int:pk>/withdraw/",
        organisations.withdraw_invitation,
        name="invitation-withdraw",
    ),
]
