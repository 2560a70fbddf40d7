"""What a technician enters: field sheets."""

from collections.abc import Sequence

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.views.decorators.cache import never_cache

from accounts.access import Can, find, require
from core.editing import Editor, posted
from methods.quantities.kinds import SYSTEMS
from projects.models import StackTest
from runs.models import Run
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
