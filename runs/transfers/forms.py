from django import forms

from core.section_form import MOST_ROWS
from core.uploads import UploadField


class PointsUploadForm(forms.Form):
    file = UploadField(
        label="Point readings",
        megabytes=5,
        help_text=f"CSV or XLSX, with up to {MOST_ROWS:,} points.",
        widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx"}),
    )


class TestFileForm(forms.Form):
    file = UploadField(
        label="Test file",
        megabytes=2,
        help_text="As exported from a test's page, or attached to a signed report.",
        widget=forms.FileInput({"accept": ".json"}),
    )
