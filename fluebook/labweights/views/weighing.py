"""The bench: sessions, and the weighings made in them."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from fluebook.accounts.access import Can, find, require, user_of
from fluebook.core.editing import Editor, posted
from fluebook.core.section_form import SectionForm, carried_over
from fluebook.labweights import bench
from fluebook.labweights.forms import SessionForm, VoidForm, WeighingForm
from fluebook.labweights.models import Session, Weighing, today_at
from fluebook.labweights.records import progress_of
from fluebook.labweights.views.stock import own_labs
from fluebook.methods.containers import BenchConditions
from fluebook.methods.listing import list_inputs


def _require_own_or_supervisor(request: HttpRequest, session: Session) -> None:
    if session.analyst != request.user:
        require(request, Can.SUPERVISE, session.lab_id)


def session_new(request: HttpRequest, pk: int) -> HttpResponse:
    lab = get_object_or_404(own_labs(request), pk=pk)
    last = Session.objects.filter(lab=lab).first()
    conditions = carried_over(BenchConditions, last.conditions) if last else {}
    session = Session(lab=lab, analyst=user_of(request), day=today_at(lab), conditions=conditions)
    return _edit_session(request, session, "Start a weighing session", "Start")


def session_edit(request: HttpRequest, pk: int) -> HttpResponse:
    session = find(request, Session, pk)
    _require_own_or_supervisor(request, session)
    return _edit_session(request, session, "Edit conditions", "Save")


def _edit_session(request: HttpRequest, session: Session, title: str, button: str) -> HttpResponse:
    form = SessionForm(posted(request), instance=session)
    conditions = SectionForm(
        BenchConditions, session.conditions, posted(request), system="metric", zone=session.lab.zone
    )

    def save() -> str:
        session.conditions = conditions.document
        return form.save().get_absolute_url()

    return Editor(title, session.pk and session, form, [conditions], session, button).respond(
        request, save
    )


def session(request: HttpRequest, pk: int) -> HttpResponse:
    session = find(request, Session, pk)
    weighings = session.weighings.select_related("medium").order_by("-id")
    last = weighings.first()
    form = WeighingForm(session, posted(request), initial={"stage": last.stage if last else "tare"})
    if request.method == "POST" and session.analyst != request.user:
        raise PermissionDenied(f"This is {session.analyst}'s session. Start one of your own.")

    def save() -> str:
        weighing = form.weighing
        bench.record(weighing)
        stage = getattr(progress_of(weighing.medium), weighing.stage)
        tell = messages.success if stage.settling.constant else messages.info
        tell(request, f"{weighing}: {stage.status}. {stage.settling.reason}")
        return session.get_absolute_url()

    extra = {
        "session": session,
        "weighings": weighings,
        "conditions": list_inputs(BenchConditions.load(session.conditions), session.lab.zone),
        "may_edit": session.analyst == request.user
        or user_of(request).can(Can.SUPERVISE, session.lab_id),
    }
    editor = Editor(
        str(session), form=form, button="Record", template="labweights/session.html", extra=extra
    )
    return editor.respond(request, save)


def void(request: HttpRequest, pk: int) -> HttpResponse:
    weighing = find(request, Weighing, pk)
    _require_own_or_supervisor(request, weighing.session)
    form = VoidForm(posted(request))

    def save() -> str:
        weighing.void_reason = form.cleaned_data["reason"]
        weighing.save()
        return weighing.medium.get_absolute_url()

    intro = f"{weighing} stays in the book, marked void, and any run that used it is recalculated."
    return Editor("Void a weighing", weighing.medium, form, button="Void", intro=intro).respond(
        request, save
    )
