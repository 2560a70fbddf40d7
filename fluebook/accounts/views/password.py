from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from fluebook.accounts.access import user_of
from fluebook.core.editing import Editor, posted


def change(request: HttpRequest) -> HttpResponse:
    form = PasswordChangeForm(user_of(request), posted(request))
    form.fields["new_password1"].help_text = "At least 10 characters."

    def save() -> str:
        update_session_auth_hash(request, form.save())
        messages.success(request, "Your password is changed.")
        return reverse("home")

    return Editor("Change your password", form=form).respond(request, save)
