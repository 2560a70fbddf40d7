"""A firm's own page, and those of its labs and clients."""

from django.conf import settings
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from accounts.access import Can, abilities, find, require, user_of
from accounts.forms import InvitationForm, MemberForm, OrganisationForm
from accounts.models import TOKEN_LIFE, Authenticator, Invitation, Membership, Organisation, User
from accounts.roles import Kind
from core.editing import Editor, posted
from core.mail import send_quietly
from core.paging import page_of


def _administered(request: HttpRequest, pk: int) -> Organisation:
    organisation = find(request, Organisation, pk)
    require(request, Can.ADMINISTER, organisation.managed_by)
    return organisation


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    organisation = find(request, Organisation, pk)
    members: dict[User, list[str]] = {}
    for membership in organisation.memberships.select_related("user").order_by(
        "user__name", "role"
    ):
        members.setdefault(membership.user, []).append(membership.role)
    in_own_lab = Membership.objects.filter(
        organisation__firm=organisation, organisation__in_house=True, user__in=members
    )
    for membership in in_own_lab.select_related("user").order_by("role"):
        members[membership.user].append(f"lab {membership.role}")
    context = {
        "organisation": organisation,
        "members": members.items(),
        "with_two_factor": set(
            Authenticator.objects.filter(user__in=members).values_list("user", flat=True)
        ),
        "invitations": organisation.invitations.order_by("email"),
        "partners": page_of(request, organisation.partners.order_by("-kind", "name", "id")),
        "can": abilities(request, organisation.managed_by),
    }
    return render(request, "accounts/organisation.html", context)


def edit(request: HttpRequest, pk: int) -> HttpResponse:
    return _edit(request, _administered(request, pk), "Edit details")


def add_partner(request: HttpRequest, pk: int, kind: Kind) -> HttpResponse:
    firm = get_object_or_404(Organisation.visible_to(user_of(request)), pk=pk, kind=Kind.FIRM)
    require(request, Can.PLAN, firm.pk)
    partner = Organisation(kind=kind, firm=firm, timezone=firm.timezone)
    return _edit(request, partner, f"Add a {kind.label.lower()}")


def _edit(request: HttpRequest, organisation: Organisation, title: str) -> HttpResponse:
    within = Organisation.objects.get(pk=organisation.pk or organisation.managed_by)
    form = OrganisationForm(posted(request), instance=organisation)
    editor = Editor(title, within, form, record=organisation)
    return editor.respond(request, lambda: form.save().get_absolute_url())


def invite(request: HttpRequest, pk: int) -> HttpResponse:
    organisation = _administered(request, pk)
    form = InvitationForm(organisation, posted(request))
    if not form.is_valid():
        return Editor("Invite someone", organisation, form, button="Create invitation").respond(
            request, str
        )
    email = form.cleaned_data["email"].lower()
    with transaction.atomic():
        path = reverse(
            "join",
            args=[
                Invitation.issue(organisation, email, form.cleaned_data["roles"], user_of(request))
            ],
        )
    link = settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)
    context = {
        "organisation": organisation,
        "email": email,
        "link": link,
        "days": TOKEN_LIFE.days,
        "mailed": send_quietly(
            "An invitation to Fluebook",
            f"You are invited to join {organisation} on Fluebook:\n\n{link}\n",
            [email],
        ),
    }
    return render(request, "accounts/invited.html", context)


@require_POST
def withdraw_invitation(request: HttpRequest, pk: int) -> HttpResponse:
    invitation = find(request, Invitation, pk)
    require(request, Can.ADMINISTER, invitation.organisation.managed_by)
    invitation.delete()
    return redirect(invitation.organisation)


def member(request: HttpRequest, pk: int, user_pk: int) -> HttpResponse:
    organisation = _administered(request, pk)
    user = get_object_or_404(
        User.objects.filter(memberships__organisation=organisation).distinct(), pk=user_pk
    )
    form = MemberForm(organisation, user, posted(request))

    def save() -> str:
        form.save()
        left = (
            user == request.user
            and organisation.kind == Kind.FIRM
            and not form.cleaned_data["roles"]
        )
        return reverse("home") if left else organisation.get_absolute_url()

    intro = f"With no role, they leave {organisation} at once."
    managed = Organisation.visible_to(user_of(request)).filter(memberships__user=user)
    untouched = managed.exclude(pk=pk).exclude(pk__in=form.labs).distinct()
    if others := ", ".join(map(str, untouched)):
        intro += f" They also belong to {others}, which this page does not change."
    return Editor(f"Roles of {user}", organisation, form, intro=intro).respond(request, save)
