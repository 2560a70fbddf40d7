"""What a technician enters: field sheets and containers."""

from collections.abc import Sequence

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from accounts.access import Can, find, require
from core.editing import Editor, posted
from core.history import Refused
from core.section_form import SectionForm
from labweights.forms.stock import ContainerForm
from labweights.models import Container
from labweights.recovery import new_container, note_recovery
from methods.quantities.kinds import SYSTEMS
from methods.schema.containers import Sample
from methods.schema.roles import Role
from projects.models import StackTest
from runs.containers import blanks_to_share, put_in, take_out
from runs.models import Run, Use
from runs.planning.working import next_run
from runs.sheets import save_sheet, sheet_form
from runs.views.offline import for_the_tablet
from runs.views.units import system_asked_for


def _require_recorder(request: HttpRequest, test: StackTest) -> None:
    require(request, Can.RECORD, test.programme.firm_id)


@never_cache
def run_new(request: HttpRequest, pk: int) -> HttpResponse:
    test = find(request, StackTest, pk)
    _require_recorder(request, test)
    start = next_run(test)
    return _edit_run(request, start.run, "New field sheet", start.account, start.cautions)


@never_cache
def run_edit(request: HttpRequest, pk: int) -> HttpResponse:
    run = find(request, Run, pk)
    _require_recorder(request, run.test)
    return _edit_run(request, run, f"Field sheet of run {run.label}")


def _edit_run(
    request: HttpRequest, run: Run, title: str, intro: str = "", cautions: Sequence[str] = ()
) -> HttpResponse:
    test, system = run.test, system_asked_for(request, run.test)
    sheet = sheet_form(run, posted(request), system)
    sheet.explain_checks(run)

    def save() -> str:
        if told := save_sheet(run, sheet):
            messages.success(request, " ".join(told))
        if "equip" in request.POST:
            return reverse("run-equipment-add", args=[run.pk])
        return run.edit_url if "stay" in request.POST else run.get_absolute_url()

    editor = Editor(
        title,
        run if run.pk else test,
        None,
        [sheet],
        run,
        intro=intro,
        template="runs/sheet.html",
        extra={
            "system": system,
            "systems": SYSTEMS,
            "cautions": cautions,
            "register": sheet.equipment.for_script(),
            **for_the_tablet(request, run, sheet),
        },
    )
    response = editor.respond(request, save)
    response["Fluebook-User"] = str(request.user.pk)
    return response


def _place_for(request: HttpRequest, pk: int, role_key: str) -> tuple[Run, Role]:
    run = find(request, Run, pk)
    _require_recorder(request, run.test)
    roles = run.test.method.roles_for(run.test.choices)
    role = next((role for role in roles if role.key == role_key), None)
    if role is None:
        raise Http404
    return run, role


def container_new(request: HttpRequest, pk: int, role_key: str) -> HttpResponse:
    run, role = _place_for(request, pk, role_key)
    container = new_container(run.test.programme, run.test.method_id, role.key)
    extra = {"run": run, "role": role, "blanks": blanks_to_share(run, role)}
    return _edit_container(request, run, container, f"Add the {role.phrase}", extra)


def container_edit(request: HttpRequest, pk: int) -> HttpResponse:
    use = find(request, Use, pk)
    _require_recorder(request, use.run.test)
    return _edit_container(request, use.run, use.container, str(use.container), {})


def _edit_container(
    request: HttpRequest, run: Run, container: Container, title: str, extra: dict[str, object]
) -> HttpResponse:
    form = ContainerForm(posted(request), instance=container)
    sample = SectionForm(
        Sample,
        container.sample,
        posted(request),
        system=run.test.system,
        zone=run.test.zone,
        only=container.role.field_inputs,
    )

    def save() -> str:
        new = container.pk is None
        form.save_with(sample.document)
        if new:
            note_recovery(request, container)
            put_in(run, container)
        editor.review_url = reverse("use-edit", args=[run.uses.get(container=container).pk])
        return f"{run.get_absolute_url()}#containers"

    intro = f"It goes to {container.lab}, which sees the label but not the client or the results."
    editor = Editor(
        title,
        run,
        form,
        [sample],
        container,
        intro=intro,
        template="runs/container.html",
        extra=extra,
    )
    return editor.respond(request, save)


@require_POST
def blank_share(request: HttpRequest, pk: int, role_key: str) -> HttpResponse:
    run, role = _place_for(request, pk, role_key)
    chosen = request.POST.get("container")
    blank = next((each for each in blanks_to_share(run, role) if str(each.pk) == chosen), None)
    if blank is None:
        raise Refused("That blank is not one of this programme's.")
    put_in(run, blank)
    return redirect(f"{run.get_absolute_url()}#containers")


@require_POST
def container_remove(request: HttpRequest, pk: int) -> HttpResponse:
    """The filter or beaker and its weighings stay in the lab's book."""
    use = find(request, Use, pk)
    _require_recorder(request, use.run.test)
    take_out(use)
    return redirect(f"{use.run.get_absolute_url()}#containers")
