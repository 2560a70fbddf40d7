from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Max, QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from accounts.access import Can, find, require
from core.editing import Editor, posted
from core.history import Refused
from core.spelling import spelled
from projects.forms import ProgrammeForm
from projects.models import Programme
from reports.repeats.copying import Repeat, repeat_into
from reports.repeats.naming import code_after, title_for
from runs.models import Run


class RepeatForm(ProgrammeForm):
    def __init__(
        self, earlier: Programme, repeats: list[Repeat], *args: Any, **kwargs: Any
    ) -> None:
        self._earlier = earlier
        super().__init__(*args, **kwargs)
        self._repeats = [each for each in repeats if each.possible]
        if len(self._repeats) > 1:
            self.fields["tests"] = forms.TypedMultipleChoiceField(
                label="Tests to repeat",
                coerce=int,
                choices=[(each.earlier.pk, str(each.earlier)) for each in self._repeats],
                initial=[each.earlier.pk for each in self._repeats],
                widget=forms.CheckboxSelectMultiple,
                error_messages={"required": "Choose at least one test."},
            )

    def rivals_for_title(self) -> QuerySet[Programme]:
        """An open repeat that is already there is still queried."""
        return super().rivals_for_title().exclude(pk=self._earlier.pk)

    @property
    def chosen(self) -> list[Repeat]:
        ticked = self.cleaned_data.get("tests")
        return [each for each in self._repeats if ticked is None or each.earlier.pk in ticked]


def _proposed(earlier: Programme) -> Programme:
    zone = earlier.facility.zone
    year = timezone.now().astimezone(zone).year
    tested = Run.objects.filter(test__programme=earlier).aggregate(last=Max("started"))["last"]
    return Programme(
        firm=earlier.firm,
        facility=earlier.facility,
        lab=earlier.lab,
        code=code_after(earlier, year),
        title=title_for(earlier.title, tested and tested.astimezone(zone).year, year),
        purpose=earlier.purpose,
    )


def repeat(request: HttpRequest, pk: int) -> HttpResponse:
    earlier = find(request, Programme, pk)
    require(request, Can.PLAN, earlier.firm_id)
    if earlier.facility.archived_at:
        raise Refused(f"{earlier.facility.archived_notice} Restore it to test there again.")
    repeats = [Repeat(test) for test in earlier.tests.select_related("source")]
    if repeats and not any(each.possible for each in repeats):
        archived = " ".join(dict.fromkeys(each.earlier.source.archived_notice for each in repeats))
        raise Refused(f"{archived} So no test can be repeated, unless its source is restored.")
    form = RepeatForm(earlier, repeats, posted(request), instance=_proposed(earlier))

    def save() -> str:
        programme = form.save()
        lost = repeat_into(programme, earlier, form.chosen)
        messages.success(
            request,
            f"Copied from job {earlier.code}, without its readings. "
            "Check the write-up's crew and text.",
        )
        for remark in lost:
            messages.warning(request, remark)
        return programme.get_absolute_url()

    editor = Editor(
        f"Repeat job {earlier.code}",
        earlier,
        form,
        button=spelled("Create the programme"),
        intro=spelled(
            "The new programme gets these tests with their options and plans, and the write-up's "
            "standing text and crew. It takes each source as it is today. Readings, decisions, "
            "incidents, dates, attachments and signatures stay behind."
        ),
        template="projects/repeat.html",
        extra={"repeats": repeats, "then": f"In job {earlier.code}"},
    )
    return editor.respond(request, save)
