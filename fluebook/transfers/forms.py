from typing import Any

from django import forms

from fluebook.core.section_form import MOST_ROWS
from fluebook.imports.forms import UploadForm


class PointsUploadForm(UploadForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["file"].label = "Point readings"
        self.fields["file"].help_text = f"CSV or XLSX, with up to {MOST_ROWS:,} points."


class TestFileForm(forms.Form):
    file = forms.FileField(
        label="Test file",
        help_text="As exported from a test's page, or attached to a signed report.",
        widget=forms.FileInput({"accept": ".json"}),
    )
