"""The one page for an outside lab's results: its masses, its report, and the firm's attestation."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from accounts.access import Can, abilities, find, require, user_of
from core.editing import Editor, posted
from core.history import Refused
from core.uploads import UploadField
from labweights.forms.fields import day_field
from labweights.forms.grid import GridForm
from labweights.models import today_at
from labweights.outside import is_outside
from labweights.report_text import LONGEST_TEXT
from projects.models import Programme
from reports.writeups import files
from reports.writeups.appending import append
from reports.writeups.models import Appendix, WriteUp
from runs import attesting
from runs.decision_forms import as_in_the_file
from runs.results_grid import ResultsGrid

_FILES = {
    "report": (Appendix.Subject.LAB_SHEETS, "Laboratory report"),
    "custody": (Appendix.Subject.CUSTODY, "Signed chain of custody"),
}
_ON_THE_WRITE_UP = ("outside_lab", "outside_received", "outside_analysed")


def _upload(label: str, help_text: str) -> UploadField:
    widget = forms.FileInput({"accept": "application/pdf,image/jpeg,image/png,image/webp"})
    return UploadField(label=label, required=False, help_text=help_text, widget=widget)


class LabResultsForm(GridForm):
    grid: ResultsGrid

    outside_lab = forms.CharField(label="Laboratory's name and address", max_length=300)
    outside_received = day_field("Samples received on")
    outside_analysed = day_field("Analysis finished on")
    report = _upload("The lab's report", "A PDF. It is appended to your report.")
    custody = _upload("Signed custody form", "If it is not in the lab's report.")
    attest = forms.BooleanField(
        required=False,
        label="I attest that these are the lab's results, and that its report shows the samples "
        "were handled and weighed as the method requires",
        help_text="This covers only the lab's own checks that lack a record here, and none that "
        "failed. It lapses if a mass changes.",
    )

    def __init__(self, grid: ResultsGrid, uploads: Any, may_attest: bool) -> None:
        programme = grid.programme
        self.writeup = WriteUp.of(programme)
        initial = {name: getattr(self.writeup, name) for name in _ON_THE_WRITE_UP}
        named = ", ".join(filter(None, [programme.lab.name, *programme.lab.address.splitlines()]))
        initial["outside_lab"] = initial["outside_lab"] or named[:300]
        super().__init__(grid, uploads, initial=initial)
        self.appended = list(programme.appendices.filter(subject=Appendix.Subject.LAB_SHEETS))
        self._printable: dict[str, files.Printable] = {}
        for name in ("outside_received", "outside_analysed"):
            self.fields[name].required = False
        if not may_attest:
            self.fields = {}

    def clean_outside_lab(self) -> str:
        return as_in_the_file("reason", self.cleaned_data["outside_lab"])

    def clean(self) -> None:
        values = self.cleaned_data
        for name in _FILES:
            try:
                if values.get(name):
                    self._printable[name] = files.printable_from(values[name].read())
            except files.Unfit as error:
                self.add_error(name, str(error))
        received, analysed = values.get("outside_received"), values.get("outside_analysed")
        for name, day in (("outside_received", received), ("outside_analysed", analysed)):
            if day and day > today_at(self.grid.programme.firm):
                self.add_error(name, "This date is in the future.")
        if received and analysed and analysed < received:
            self.add_error("outside_analysed", "This is before the samples were received.")
        if values.get("attest"):
            self.grid.ask_for_volumes()
            if not (self.appended or values.get("report") or self.has_error("report")):
                self.add_error("report", "Attach the report that you are attesting.")

    def save_papers(self) -> None:
        if not self.fields:
            return
        programme = self.grid.programme
        for name in _ON_THE_WRITE_UP:
            setattr(self.writeup, name, self.cleaned_data[name])
        self.writeup.save()
        for name, printable in self._printable.items():
            if not programme.appendices.filter(sha256=printable.sha256).exists():
                subject, title = _FILES[name]
                appendix = Appendix(programme=programme, subject=subject, title=title)
                append(appendix, printable, self.cleaned_data[name].name)


def lab_results(request: HttpRequest, pk: int) -> HttpResponse:
    programme = find(request, Programme, pk)
    can = abilities(request, programme.firm_id)
    grid = ResultsGrid(programme, posted(request))
    form = LabResultsForm(grid, request.FILES or None, can["draft"])

    def save() -> str:
        if can["record"]:
            grid.save(request)
        elif grid.has_changes:
            raise Refused(f"To change a mass needs the role of {Can.RECORD.roles_in_words}.")
        else:
            grid.hold_to_what_was_seen()
        form.save_papers()
        wanted = form.cleaned_data.get("attest")
        if doubts := grid.new_doubts:
            values = "value looks" if doubts == 1 else "values look"
            held = " Nothing is attested yet: check the marks, and attest again." if wanted else ""
            messages.warning(request, f"Saved, but {doubts} {values} unusual.{held}")
            return request.path
        if wanted:
            _attest(request, programme, form.cleaned_data["outside_lab"])
        else:
            messages.info(request, "Saved. The lab's work is not attested by this save.")
        return programme.get_absolute_url()

    extra = {
        "grid": grid,
        "can": can,
        "programme": programme,
        "releases_itself": not is_outside(programme.lab),
        "files_lost": bool(request.FILES),
    }
    title = f"Results from {programme.lab}"
    editor = Editor(title, programme, form, template="writeups/lab_results.html", extra=extra)
    return editor.respond(request, save)


def _attest(request: HttpRequest, programme: Programme, lab: str) -> None:
    covered, left = attesting.attest(programme, user_of(request), f"Laboratory: {lab}.")
    if covered:
        runs = "1 run" if covered == 1 else f"{covered} runs"
        messages.success(request, f"The lab's work is attested for {runs}.")
    elif not left:
        messages.info(request, "Saved. No run has lab work that an attestation could cover.")
    for remark in left:
        messages.warning(request, remark)


@require_POST
def read_pasted(request: HttpRequest, pk: int) -> HttpResponse:
    """Gives the grid back with the masses of the pasted text in it. Nothing is saved."""
    programme = find(request, Programme, pk)
    require(request, Can.RECORD, programme.firm_id)
    grid, text = ResultsGrid(programme, request.POST), request.POST.get("pasted", "")
    too_long = [f"At most {LONGEST_TEXT:,} characters can be read at once."]
    found, unread = grid.fill_from(text) if len(text) <= LONGEST_TEXT else (0, too_long)
    context = {"grid": grid, "found": found, "unread": unread, "pasted": True}
    return render(request, "writeups/_pasted.html", context)
