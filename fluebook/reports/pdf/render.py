import contextlib
import io
from collections.abc import Callable, Mapping
from pathlib import Path

from django.conf import settings
from django.template import Context, Engine

from fluebook.methods.document import Json
from fluebook.reports.pdf.attached import attachments_of, readings_first
from fluebook.reports.pdf.layout import laid_out

_TEMPLATES = Path(__file__).parent / "templates"


class MissingLibraries(RuntimeError):
    def __init__(self) -> None:
        super().__init__(
            "PDFs need Pango, which is not installed. On Debian or Ubuntu, run: sudo apt-get "
            "install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core. "
            "On macOS: brew install pango."
        )


def as_html(content: Json, signature: Json | None = None) -> str:
    if not settings.configured:
        settings.configure(USE_I18N=False)
    tests = [laid_out(chapter) for chapter in content["tests"]]
    paper = "letter" if tests[0]["result"]["units"] == "us" else "A4"
    context = Context(content | {"tests": tests, "signature": signature, "paper": paper})
    return Engine(dirs=[str(_TEMPLATES)]).get_template("report.html").render(context)


def render(
    content: Json,
    signature: Json | None = None,
    *,
    files: Mapping[str, bytes] | None = None,
    progress: Callable[[str], None] | None = None,
) -> bytes:
    """A draft, unless there is a `signature` to print. The test files are attached."""
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # it prints advice of its own on failure
            import weasyprint
    except OSError:
        raise MissingLibraries from None
    # A `data:` address holds its own picture, so still nothing is fetched.
    fetch_nothing = weasyprint.urls.URLFetcher(allowed_protocols=("data",))
    attachments = [
        weasyprint.Attachment(string=data, name=name, description=description)
        for name, description, data in attachments_of(content)
    ]
    if progress:
        progress("Laying out the pages")
    document = weasyprint.HTML(string=as_html(content, signature), url_fetcher=fetch_nothing)
    return bytes(document.write_pdf(attachments=attachments, finisher=readings_first))
