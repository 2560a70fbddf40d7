import base64
from pathlib import PurePath

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from accounts.access import Can, find, require
from accounts.models import Organisation
from core.editing import Editor, posted
from core.uploads import serve
from projects.models import Programme, StackTest
from reports.writeups import appending, files, passages
from reports.writeups.calibrations import Calibrations
from reports.writeups.dossier import Dossier
from reports.writeups.forms import AppendixForm, BrandingForm, TestWriteUpForm, WriteUpForm
from reports.writeups.models import Appendix, Branding, WriteUp
from runs.calculating import standing_of


def _firm(request: HttpRequest, pk: int) -> Organisation:
    firm = find(request, Organisation, pk)
    if firm.firm_id:
        raise Http404
    return firm


def branding(request: HttpRequest, pk: int) -> HttpResponse:
    firm = _firm(request, pk)
    require(request, Can.ADMINISTER, firm.pk)
    record = Branding.of(firm)
    form = BrandingForm(posted(request), request.FILES or None, instance=record)
    editor = Editor(
        "Report branding",
        firm,
        form,
        record=record,
        intro="For reports that are not signed yet. A change here calls for a new draft.",
        template="writeups/branding.html",
        extra={"has_logo": bool(record.logo)},
    )
    return editor.respond(request, lambda: form.save().firm.get_absolute_url())


def logo(request: HttpRequest, pk: int) -> HttpResponse:
    png = base64.b64decode(Branding.of(_firm(request, pk)).logo)
    if not png:
        raise Http404
    return HttpResponse(png, content_type="image/png")


def writeup(request: HttpRequest, pk: int) -> HttpResponse:
    programme = find(request, Programme, pk)
    require(request, Can.DRAFT, programme.firm_id)
    dossier = Dossier(programme)
    form = WriteUpForm(
        dossier.branding, passages.of_programme(dossier), posted(request), instance=dossier.writeup
    )
    certificates = Calibrations(dossier)
    editor = Editor(
        f"Write-up of {programme.code}",
        programme,
        form,
        record=dossier.writeup,
        template="writeups/programme.html",
        extra={
            "programme": programme,
            "tests": [
                (each.test, any(passage.outdated for passage in passages.of_test(each)))
                for each in dossier.chapters
            ],
            "appendices": dossier.appendices,
            "certificates": certificates.appendices(),
            "unappended": certificates.unappended(),
            "outdated": any(each.outdated for each in passages.of_programme(dossier)),
        },
    )

    def save() -> str:
        form.save()
        return reverse("report", args=[pk])

    return editor.respond(request, save)


def of_test(request: HttpRequest, pk: int) -> HttpResponse:
    test = find(request, StackTest, pk)
    require(request, Can.DRAFT, test.programme.firm_id)
    dossier = Dossier(test.programme, [standing_of(test)])
    (chapter,) = dossier.chapters
    shown = passages.of_test(chapter)
    form = TestWriteUpForm(chapter, posted(request))
    editor = Editor(
        f"Write-up of {test}",
        dossier.writeup,
        form,
        record=chapter.writeup,
        template="writeups/page.html",
        extra={"programme": test.programme, "outdated": any(each.outdated for each in shown)},
    )

    def save() -> str:
        form.save()
        return dossier.writeup.get_absolute_url()

    return editor.respond(request, save)


def appendix_new(request: HttpRequest, pk: int) -> HttpResponse:
    programme = find(request, Programme, pk)
    require(request, Can.DRAFT, programme.firm_id)
    return _edit(request, Appendix(programme=programme), "Append a file")


def _appendix(request: HttpRequest, pk: int) -> Appendix:
    appendix = find(request, Appendix, pk)
    require(request, Can.DRAFT, appendix.programme.firm_id)
    return appendix


def appendix_edit(request: HttpRequest, pk: int) -> HttpResponse:
    appendix = _appendix(request, pk)
    return _edit(request, appendix, str(appendix))


def _edit(request: HttpRequest, appendix: Appendix, title: str) -> HttpResponse:
    form = AppendixForm(posted(request), request.FILES or None, instance=appendix)
    editor = Editor(title, WriteUp.of(appendix.programme), form, record=appendix)
    return editor.respond(request, lambda: form.save().get_absolute_url())


@require_POST
def appendix_move(request: HttpRequest, pk: int) -> HttpResponse:
    appendix = _appendix(request, pk)
    appending.move(appendix, -1 if request.POST.get("towards") == "front" else 1)
    return redirect(appendix)


@require_POST
def appendix_remove(request: HttpRequest, pk: int) -> HttpResponse:
    appendix = _appendix(request, pk)
    appendix.delete()
    return redirect(appendix)


def appendix_file(request: HttpRequest, pk: int) -> FileResponse:
    appendix = find(request, Appendix, pk)
    ending = "pdf" if appendix.kind == "pdf" else "jpg"
    return serve(files.key_of(appendix.sha256), f"{PurePath(appendix.file_name).stem}.{ending}")
