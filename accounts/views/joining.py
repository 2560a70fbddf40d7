"""Accepting an invitation."""

from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.debug import sensitive_post_parameters

from accounts import attempts
from accounts.forms import NewAccountForm
from accounts.models import Invitation, User, digest_of
from core.editing import Editor, posted
from core.history import acting_as


@login_not_required
@sensitive_post_parameters()
def join(request: HttpRequest, token: str) -> HttpResponse:
    attempt = attempts.try_token(request)
    invitation = Invitation.objects.filter(digest=digest_of(token)).first()
    if invitation is None or invitation.expired:
        reason = "This invitation was used, was withdrawn or has expired. Ask for a new one."
        return render(request, "refused.html", {"reason": reason}, status=404)
    attempt.forget()
    account = User.objects.filter(email=invitation.email).first()
    if account and request.user != account:
        messages.info(request, f"Log in as {invitation.email} to accept the invitation.")
        return redirect_to_login(request.path)
    form = None if account else NewAccountForm(posted(request))

    def save() -> str:
        user = form.create_user(invitation.email) if form else account
        assert user is not None
        with acting_as(user):
            invitation.accept(user)
        if form:
            login(request, user)
        return reverse("home")

    intro = f"{invitation.email} is invited as {' and '.join(invitation.roles)}."
    return Editor(f"Join {invitation.organisation}", form=form, button="Join", intro=intro).respond(
        request, save
    )
