from typing import Any

from django import forms
from django.contrib.auth.forms import PasswordChangeForm
from django.contrib.auth.password_validation import validate_password

from accounts import two_factor
from accounts.models import Organisation, SetupToken, User, digest_of
from accounts.reauthentication import NotConfirmed, confirm, confirm_password, two_factor_rule
from accounts.roles import ROLES_OF, Kind
from core.times import zone_choices

PASSWORD_RULE = "At least 10 characters."


def zone_field() -> forms.ChoiceField:
    return forms.ChoiceField(label="Time zone", choices=zone_choices, initial="UTC")


def password_field(
    label: str, autocomplete: str = "new-password", **options: Any
) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, widget=widget, **options)


def code_field(
    help_text: str = "From your authenticator app, or one of your recovery codes.",
) -> forms.CharField:
    widget = forms.TextInput({"autocomplete": "one-time-code", "autocapitalize": "off"})
    return forms.CharField(label="Code", max_length=40, widget=widget, help_text=help_text)


class CodeForm(forms.Form):
    code = code_field()
    code.widget.attrs["autofocus"] = True


class ConfirmingForm(forms.Form):
    """Valid only if the user proves again who they are."""

    password = password_field("Your password", "current-password")

    def __init__(self, user: User, *args: Any, firm_id: int | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user, self.firm_id = user, firm_id
        if two_factor.is_on(user):
            self.fields["code"] = code_field()
        else:
            self.fields["password"].help_text = two_factor_rule(firm_id)

    def clean(self) -> None:
        if self.errors:  # a one-time code must not be used up by an invalid form
            return
        values = self.cleaned_data
        try:
            confirm(self.user, values["password"], values.get("code", ""), self.firm_id)
        except NotConfirmed as refusal:
            self.add_error(refusal.field, str(refusal))


class EnrolmentForm(ConfirmingForm):
    def __init__(self, user: User, secret: str, *args: Any) -> None:
        super().__init__(user, *args)
        self.secret = secret
        self.fields["code"] = code_field("The six digits that the app now shows.")

    def clean_code(self) -> str:
        code: str = self.cleaned_data["code"]
        if (step := two_factor.step_of(self.secret, code)) is None:
            raise forms.ValidationError("That code is wrong. Check your device's clock.")
        self.step = step
        return code


class ChangePasswordForm(PasswordChangeForm):
    def clean_old_password(self) -> str:
        password: str = self.cleaned_data["old_password"]
        try:
            confirm_password(self.user, password)
        except NotConfirmed as refusal:
            raise forms.ValidationError(str(refusal)) from None
        return password


class ResetRequestForm(forms.Form):
    email = forms.EmailField(label="E-mail address", max_length=254)


class NewAccountForm(forms.Form):
    name = forms.CharField(label="Your name", max_length=150)
    password = password_field("Password", help_text=PASSWORD_RULE, validators=[validate_password])
    again = password_field("Password again")

    def clean_again(self) -> str:
        again: str = self.cleaned_data["again"]
        if self.cleaned_data.get("password", again) != again:
            raise forms.ValidationError("The two passwords differ.")
        return again

    def create_user(self, email: str) -> User:
        return User.objects.create_user(
            email, self.cleaned_data["name"], self.cleaned_data["password"]
        )


class SetupForm(NewAccountForm):
    token = forms.CharField(label="Set-up token", help_text="Printed in the server's console.")
    firm = forms.CharField(label="Name of the firm", max_length=150)
    timezone = zone_field()
    email = forms.EmailField(label="Your e-mail address", max_length=254)

    field_order = ["token", "firm", "timezone", "name", "email"]

    def clean_token(self) -> str:
        token: str = self.cleaned_data["token"]
        if not SetupToken.live().filter(digest=digest_of(token)).exists():
            raise forms.ValidationError("This token is wrong, used or expired.")
        return token

    def clean_email(self) -> str:
        email: str = self.cleaned_data["email"].lower()
        if "token" in self.cleaned_data and User.objects.filter(email=email).exists():
            raise forms.ValidationError("This address already has an account. Use another.")
        return email


class OrganisationForm(forms.ModelForm[Organisation]):
    timezone = zone_field()

    class Meta:
        model = Organisation
        fields = ["name", "address", "contact", "timezone", "signing_needs_two_factor"]
        widgets = {"address": forms.Textarea({"rows": 3})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.kind == Kind.CLIENT:
            del self.fields["timezone"]
        if self.instance.kind != Kind.FIRM:
            del self.fields["signing_needs_two_factor"]


class RolesForm(forms.Form):
    needs_a_role = False

    def __init__(self, organisation: Organisation, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        roles = ROLES_OF[organisation.kind]
        self.fields["roles"] = forms.MultipleChoiceField(
            choices=[(role.value, role.label) for role in roles],
            widget=forms.CheckboxSelectMultiple,
            initial=roles if len(roles) == 1 else None,
            required=self.needs_a_role,
        )


class InvitationForm(RolesForm):
    email = forms.EmailField(label="E-mail address", max_length=254)

    needs_a_role = True
