from typing import Any

from django import forms
from django.contrib.auth.forms import PasswordChangeForm
from django.contrib.auth.password_validation import validate_password
from django.http import QueryDict

from accounts import two_factor
from accounts.membership import roles_of, set_roles
from accounts.models import Organisation, SetupToken, User, digest_of
from accounts.reauthentication import NotConfirmed, confirm, confirm_password, two_factor_rule
from accounts.roles import ROLES_OF, Kind
from core.namesakes import query_namesakes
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


class NameForm(forms.Form):
    name = forms.CharField(label="Your name", max_length=150)


class AddressForm(ConfirmingForm):
    email = forms.EmailField(label="New e-mail address", max_length=254)

    field_order = ["email"]

    def clean_email(self) -> str:
        email: str = self.cleaned_data["email"].lower()
        if email == self.user.email:
            raise forms.ValidationError("This is your address already.")
        return email

    def clean(self) -> None:
        super().clean()
        # Who has an account is told only after the password.
        if not self.errors and User.objects.filter(email=self.cleaned_data["email"]).exists():
            self.add_error("email", "This address already has an account. Use another.")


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
        if firm := self.instance.firm:
            query_namesakes(self, "name", firm.partners.filter(kind=self.instance.kind))


def _choices_of(kind: str) -> list[tuple[str, str]]:
    return [(role.value, role.label) for role in ROLES_OF[kind]]


class RolesForm(forms.Form):
    needs_a_role = False

    def __init__(self, organisation: Organisation, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        roles = ROLES_OF[organisation.kind]
        self.fields["roles"] = forms.MultipleChoiceField(
            choices=_choices_of(organisation.kind),
            widget=forms.CheckboxSelectMultiple,
            initial=roles if len(roles) == 1 else None,
            required=self.needs_a_role,
        )


class InvitationForm(RolesForm):
    email = forms.EmailField(label="E-mail address", max_length=254)

    needs_a_role = True

    def __init__(self, organisation: Organisation, *args: Any, **kwargs: Any) -> None:
        super().__init__(organisation, *args, **kwargs)
        if organisation.own_lab:
            roles = self.fields["roles"]
            assert isinstance(roles, forms.ChoiceField)
            roles.choices = [
                *_choices_of(organisation.kind),
                *((role, f"{label} in the lab") for role, label in _choices_of(Kind.LAB)),
            ]


class MemberForm(RolesForm):
    """For a member of a firm, it reaches into the firm's labs as well."""

    def __init__(self, organisation: Organisation, user: User, data: QueryDict | None) -> None:
        super().__init__(organisation, data, initial={"roles": roles_of(user, organisation)})
        self.organisation, self.user, self.own_lab = organisation, user, organisation.own_lab
        if self.own_lab:
            self.fields["lab_roles"] = forms.MultipleChoiceField(
                label=f"Roles in {self.own_lab}",
                choices=_choices_of(Kind.LAB),
                widget=forms.CheckboxSelectMultiple,
                initial=(held := roles_of(user, self.own_lab)),
                required=False,
            )
            # A POST from before these boxes existed has neither, and so changes nothing there.
            self.fields["lab_roles_held"] = forms.CharField(
                widget=forms.HiddenInput, initial=" ".join(held), required=False
            )
        self.labs = organisation.partners.filter(kind=Kind.LAB, memberships__user=user).distinct()
        if self.labs:
            self.fields["labs_to_leave"] = forms.ModelMultipleChoiceField(
                self.labs,
                label="If they leave the firm, also end their roles in",
                widget=forms.CheckboxSelectMultiple,
                initial=self.labs,
                required=False,
            )

    def save(self) -> None:
        values = self.cleaned_data
        leaving = [] if values["roles"] else list(values.get("labs_to_leave", ()))
        set_roles(self.organisation, self.user, values["roles"])
        if self.own_lab and set(values["lab_roles"]) != set(values["lab_roles_held"].split()):
            set_roles(self.own_lab, self.user, values["lab_roles"])
        for lab in leaving:
            set_roles(lab, self.user, [])
