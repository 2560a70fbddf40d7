from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from accounts.access import Can, find, require
from core.editing import Editor, posted
from core.history import Refused, fingerprint
from core.spreadsheets.cells import abridged
from core.uploads import store
from labweights.imports.forms import AnswersForm, answers_after
from methods.schema.errors import InputError
from projects.models import Programme
from runs.models import Run
from runs.transfers.forms import PointsUploadForm, TestFileForm
from runs.transfers.models import PointImport
from runs.transfers.points import preview_of
from runs.transfers.testfiles import import_test_file


def test_import(request: HttpRequest, pk: int) -> HttpResponse:
    programme = find(request, Programme, pk)
    require(request, Can.PLAN, programme.firm_id)
    form = TestFileForm(posted(request), request.FILES or None)
    problems: list[str] = []

    def save() -> str:
        try:
            imported = import_test_file(form.cleaned_data["file"].read(), programme)
        except InputError as error:
            problems.extend(abridged([str(each) for each in error.problems]))
            raise Refused("Nothing was imported. Mend the file, and choose it again.") from None
        messages.success(request, " ".join(["Imported.", *imported.remarks]))
        return imported.test.get_absolute_url()

    return Editor(
        "Import a test file",
        programme,
        form,
        button="Import",
        intro="This adds a test, and changes none. Its weighings are kept as made elsewhere, and "
        f"a supervisor of {programme.lab} must release them before the report can be signed.",
        template="transfers/test_file.html",
        extra={"problems": problems},
    ).respond(request, save)


def points_upload(request: HttpRequest, pk: int) -> HttpResponse:
    run = find(request, Run, pk)
    require(request, Can.RECORD, run.test.programme.firm_id)
    form = PointsUploadForm(posted(request), request.FILES or None)

    def save() -> str:
        run.guard()
        file = store(form.cleaned_data["file"], "field-sheets")
        return PointImport.objects.create(run=run, name=file.name, file=file.key).get_absolute_url()

    intro = "One row for each point. You see what the file holds before it is saved."
    editor = Editor("Import point readings", run, form, button="Preview", intro=intro)
    return editor.respond(request, save)


def points_preview(request: HttpRequest, pk: int) -> HttpResponse:
    upload = find(request, PointImport, pk)
    require(request, Can.RECORD, upload.run.test.programme.firm_id)
    if upload.imported:
        return redirect(upload.run)
    if request.method == "POST":
        _answer(request, upload)
        return redirect(upload.run if upload.imported else upload)
    preview = preview_of(upload)
    # The page has a box of its own for this answer.
    answers = {key: text for key, text in upload.answers.items() if key != "meter_read_at"}
    context = {
        "upload": upload,
        "preview": preview,
        "form": AnswersForm(preview, answers),
        "seen": _state_of(upload, preview.changes),
    }
    return render(request, "transfers/points.html", context)


def _state_of(upload: PointImport, changes: object) -> str:
    return fingerprint([upload.run.version, changes])


@transaction.atomic
def _answer(request: HttpRequest, upload: PointImport) -> None:
    action = request.POST.get("action")
    upload.answers = {} if action == "clear" else answers_after(request.POST, upload.answers)
    if action == "import":
        preview = preview_of(upload)
        if not preview.points or request.POST.get("seen") != _state_of(upload, preview.changes):
            reason = "your answers or the field sheet changed, so check the preview"
            messages.warning(request, f"Not imported yet: {reason}.")
        elif preview.doubts and "checked" not in request.POST:
            messages.warning(request, "Not imported yet: confirm the unusual readings.")
        else:
            upload.run.sheet = upload.run.sheet | preview.changes
            upload.run.save()
            upload.imported = True
            messages.success(request, f"The points of {upload.name} are on the field sheet.")
    upload.save()
