from collections.abc import Mapping
from itertools import islice
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from core.spreadsheets import limits
from core.spreadsheets.errors import Answers
from core.spreadsheets.header import IGNORE
from core.spreadsheets.table import Table
from core.times import year_first
from labweights.imports.preview import Preview

_PREFIX = "answer"
_WHEN = ("date:", "time:")
_LONGEST = 200
_EXAMPLES = 3


class UploadForm(forms.Form):
    file = forms.FileField(
        label="Weighing log",
        max_length=255,
        help_text=f"CSV or XLSX, up to {limits.MOST_BYTES // limits.MEGABYTE} MB and "
        f"{limits.MOST_ROWS:,} rows.",
        widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx"}),
    )

    def clean_file(self) -> "UploadedFile":
        file: UploadedFile = self.cleaned_data["file"]
        if (file.size or 0) > limits.MOST_BYTES:
            raise forms.ValidationError(limits.TOO_MANY_BYTES)
        return file


class AnswersForm(forms.Form):
    """Only shows the questions. The reader judges the answers, and asks again if one won't do."""

    def __init__(self, preview: Preview, answers: Answers) -> None:
        super().__init__(initial=dict(answers), prefix=_PREFIX, use_required_attribute=False)
        self.columns: list[dict[str, Any]] = []
        for question in preview.questions:
            self.fields[question.key] = (
                forms.ChoiceField(choices=[("", "Choose…"), *question.options.items()])
                if question.options
                else forms.CharField()
            )
            self.fields[question.key].label = question.text
        self.questions = [self[question.key] for question in preview.questions]
        if preview.table:
            self._add_mapping(preview.table)
        self.given = [
            (key.replace(":", " of "), answer)
            for key, answer in answers.items()
            if key not in self.fields
        ]

    def _add_mapping(self, table: Table) -> None:
        self.fields["header"] = forms.IntegerField(
            min_value=1, widget=forms.NumberInput({"placeholder": table.header.number})
        )
        known = [(key, column.label) for key, column in table.vocabulary.columns.items()]
        for heading in table.headings:
            cells = (row.cell(heading.position) for row in table.rows)
            examples = list(islice(filter(None, cells), _EXAMPLES))
            if not heading.text and not examples:
                continue
            key = f"column:{heading.position + 1}"
            found = heading.column.label if heading.column else "Not read"
            default = "As its heading says" if key in self.initial else found
            self.fields[key] = forms.ChoiceField(
                choices=[("", default), (IGNORE, "Ignore this column"), *known],
                widget=forms.Select({"aria-label": f"What {heading} holds"}),
            )
            self.columns.append({"heading": heading, "examples": examples, "field": self[key]})


def answers_after(data: Mapping[str, Any], before: Answers) -> dict[str, str]:
    posted = {
        name.removeprefix(f"{_PREFIX}-")[:_LONGEST]: str(data[name]).strip()[:_LONGEST]
        for name in data
        if name.startswith(f"{_PREFIX}-")
    }
    posted |= {key: year_first(text) for key, text in posted.items() if key.startswith(_WHEN)}
    merged = {**before, **posted}
    return {key: text for key, text in merged.items() if text and (key + text).isprintable()}
