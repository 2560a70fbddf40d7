from collections.abc import Iterator
from typing import Any

from django import forms
from django.http import QueryDict

from methods.framework.instruments import Instrument
from methods.output.document import Json
from methods.uncertainty.instruments import EDITABLE, GROUPS
from methods.uncertainty.tolerances import BASIS, read_quantity, read_tolerances


class TolerancesForm(forms.Form):
    """Two boxes for each instrument. Left empty, its default applies."""

    def __init__(self, data: QueryDict | None, own: Json) -> None:
        super().__init__(data)
        self.own: Json = {}
        for key, instrument in EDITABLE.items():
            for name, part in ((key, "tolerance"), (f"{key}-basis", "basis")):
                self.fields[name] = forms.CharField(
                    required=False,
                    initial=own.get(key, {}).get(part, ""),
                    widget=forms.TextInput({"aria-label": f"{instrument.label}: {part}"}),
                )

    def groups(self) -> Iterator[tuple[str, list[Json]]]:
        defaults = read_tolerances({})
        for heading, instruments in GROUPS.items():
            rows = [
                {
                    "default": defaults[each.key],
                    "boxes": [self[each.key], self[f"{each.key}-basis"]],
                }
                for each in instruments
            ]
            yield heading, rows

    def clean(self) -> dict[str, Any]:
        for instrument in EDITABLE.values():
            if entry := self._entry(instrument):
                self.own[instrument.key] = entry
        return self.cleaned_data

    def _entry(self, instrument: Instrument) -> Json:
        key, entry = instrument.key, {}
        typed, basis = self.cleaned_data.get(key), self.cleaned_data.get(f"{key}-basis")
        try:
            if typed:
                entry["tolerance"] = str(read_quantity(instrument, typed))
            elif basis:
                raise ValueError("Give the tolerance that this basis is for.")
        except ValueError as error:
            self.add_error(key, str(error))
        try:
            if basis:
                entry["basis"] = BASIS.read(basis)
        except ValueError as error:
            self.add_error(f"{key}-basis", str(error))
        return entry
