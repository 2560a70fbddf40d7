"""The bench: sessions, and the weighings made in them."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse

from accounts.access import Can, find, require_anywhere, user_of
from core.editing import Editor, posted
from core.section_form import SectionForm
from labweights import balance_lines, bench, controls, forewarnings, queue
from labweights.access import require_may_void, require_own, require_own_or_supervisor
from labweights.forms.bench import SessionForm, VoidForm, WeighingForm
from labweights.models import Session, Weighing
from labweights.views.labs import own_lab
from methods.output.listing import list_inputs
from methods.schema.containers import BenchConditions

_MOST_SHOWN = 200


def session_new(request: HttpRequest, pk: int) -> HttpResponse:
    lab = own_lab(request, pk)
    session = forewarnings.next_session(lab)
    session.analyst = user_of(request)
    return _edit_session(request, session, "Start a weighing session", "Start")


def session_edit(request: HttpRequest, pk: int) -> HttpResponse:
    session = find(request, Session, pk)
    require_own_or_supervisor(request, session)
    return _edit_session(request, session, "Edit conditions", "Save")


def _edit_session(request: HttpRequest, session: Session, title: str, button: str) -> HttpResponse:
    form = SessionForm(posted(request), instance=session)
    conditions = SectionForm(
        BenchConditions,
        session.conditions,
        posted(request),
        system=session.lab.system_or("metric"),
        zone=session.lab.zone,
    )

    def save() -> str:
        return form.save_with(conditions.document).get_absolute_url()

    intro = "A calibration in the register of balances takes the place of the dates typed here."
    editor = Editor(title, session.pk and session, form, [conditions], session, button, intro)
    editor.template = "labweights/session_form.html"
    editor.extra["forewarnings"] = [] if session.pk else forewarnings.before_weighing(session.lab)
    return editor.respond(request, save)


def session(request: HttpRequest, pk: int) -> HttpResponse:
    session = find(request, Session, pk)
    form = WeighingForm(session, posted(request), initial={"stage": request.GET.get("stage", "")})
    if request.method == "POST":
        require_own(request, session)

    def save() -> str:
        said = bench.record(form.weighing)
        tell = {True: messages.success, False: messages.error, None: messages.info}[
            form.weighing.passed
        ]
        tell(request, said)
        stage = form.cleaned_data["stage"]
        return session.get_absolute_url() + (
            f"?stage={stage}" if stage in ("tare", "final") else ""
        )

    conditions = BenchConditions.load(session.conditions)
    extra = {
        "session": session,
        "weighings": session.weighings.select_related("medium").order_by("-id")[:_MOST_SHOWN],
        "conditions": list_inputs(conditions, session.lab.zone),
        "forewarnings": lambda: forewarnings.of_session(session),
        "reminder": controls.reminder_for(session),
        "lanes": lambda: queue.lanes([session.lab_id])[:2],
        "may_edit": session.analyst == request.user
        or user_of(request).can(Can.SUPERVISE, session.lab_id),
    }
    editor = Editor(
        str(session), form=form, button="Record", template="labweights/session.html", extra=extra
    )
    return editor.respond(request, save)


def read_line(request: HttpRequest) -> JsonResponse:
    """Parses a line for the serial port's script, so that there is only one parser of masses."""
    require_anywhere(request, Can.WEIGH)
    try:
        return JsonResponse(
            {"mass": balance_lines.read_line(request.GET.get("line", "")[:200]).pretty}
        )
    except ValueError as error:
        return JsonResponse({"error": str(error)})


def void(request: HttpRequest, pk: int) -> HttpResponse:
    weighing = find(request, Weighing, pk)
    require_may_void(request, weighing)
    form = VoidForm(posted(request))

    def save() -> str:
        bench.void(weighing, form.cleaned_data["reason"])
        return weighing.medium.get_absolute_url()

    intro = (
        f"{weighing} stays in the book, marked void. Open runs that used it are recalculated; "
        "if a signed report used it, the firm is alerted."
    )
    return Editor("Void a weighing", weighing.medium, form, button="Void", intro=intro).respond(
        request, save
    )
