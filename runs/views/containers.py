"""A run's containers, as a technician enters them."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from accounts.access import Can, find, require, user_of
from core.editing import Editor, posted
from core.history import Refused
from core.section_form import SectionForm
from core.spelling import spelled
from labweights.forms.grid import GridForm
from labweights.forms.stock import ContainerForm
from labweights.models import Container
from labweights.outside import is_outside
from labweights.recovery import new_container, note_recovery
from methods.schema.containers import Sample
from methods.schema.roles import Role
from projects.models import Programme, StackTest
from runs.containers import blanks_to_share, place, remove
from runs.models import Run, Use
from runs.sample_grid import SampleGrid
from runs.sample_progress import next_step


def _require_recorder(request: HttpRequest, test: StackTest) -> None:
    require(request, Can.RECORD, test.programme.firm_id)


def add_all(request: HttpRequest, pk: int) -> HttpResponse:
    programme = find(request, Programme, pk)
    require(request, Can.RECORD, programme.firm_id)
    grid = SampleGrid(programme, posted(request))

    def save() -> str:
        added = grid.save(request)
        messages.success(request, f"Added {added}." if added else "Saved.")
        if any(row.flagged and row.changed for row in grid.rows):
            messages.warning(request, "Some values look unusual: see the marks below.")
            return request.path
        if is_outside(programme.lab):
            return reverse("samples-custody", args=[pk])
        step = next_step(programme, user_of(request))
        return step[1] if step and step[1] != request.path else reverse("samples", args=[pk])

    intro = (
        "Untick any that you do not have. A blank serves every run of its test, later ones too. "
        f"{programme.lab} sees the labels, but not the client or the results."
    )
    editor = Editor("Containers", programme, GridForm(grid), intro=intro)
    editor.template, editor.extra = "labweights/grid.html", {"grid": grid, "ticks": True}
    return editor.respond(request, save)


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
            place(run, container)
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
        raise Refused(spelled("That blank is not one of this programme's."))
    place(run, blank)
    return redirect(f"{run.get_absolute_url()}#containers")


@require_POST
def container_remove(request: HttpRequest, pk: int) -> HttpResponse:
    """The filter or beaker and its weighings stay in the lab's book."""
    use = find(request, Use, pk)
    _require_recorder(request, use.run.test)
    remove(use)
    return redirect(f"{use.run.get_absolute_url()}#containers")
