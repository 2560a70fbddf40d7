from django.contrib.auth.views import LogoutView
from django.urls import path

from accounts.roles import Kind
from accounts.views import account, entering, joining, organisations, password

urlpatterns = [
    path("accounts/login/", entering.LogIn.as_view(), name="login"),
    path("accounts/login/code/", entering.code, name="login-code"),
    path("accounts/logout/", LogoutView.as_view(), name="logout"),
    path("accounts/password/change/", password.change, name="password-change"),
    path("accounts/password/forgotten/", password.forgotten, name="password-forgotten"),
    path("accounts/password/choose/<int:pk>/<str:token>/", password.choose, name="password-choose"),
    path("accounts/", account.account, name="account"),
    path("accounts/name/", account.change_name, name="name-change"),
    path("accounts/address/", account.change_address, name="address-change"),
    path("accounts/two-factor/on/", account.turn_on, name="two-factor-on"),
    path("accounts/two-factor/off/", account.turn_off, name="two-factor-off"),
    path("accounts/two-factor/recovery-codes/", account.recovery_codes, name="recovery-codes"),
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
