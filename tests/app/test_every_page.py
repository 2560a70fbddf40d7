"""What must hold for each route of the access table, so that a new one is held to it too."""

import re
from html.parser import HTMLParser

from django import forms
from django.apps import apps
from django.urls import reverse

from accounts.models import Membership
from fluebook.packages import PACKAGES
from labweights.models import SolventLot
from projects.models import StackTest
from tests.app.test_access import FIRM, LAB, routes
from tests.app.world import World, browser_of, member

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
# Each is drawn or encoded afresh by Fluebook. Any other file is a download.
SHOWN_IN_THE_BROWSER = {
    "attachment-picture": "image/jpeg",
    "branding-logo": "image/png",
    "report-draft": "application/pdf",
    "sheet-worker": "text/javascript",
    "health": "application/json",
    "balance-line": "application/json",
}
UPLOADS = {"attachment-original", "appendix-file", "certificate", "balance-certificate"}


class Inline(HTMLParser):
    """What the policy would block."""

    def __init__(self, page):
        super().__init__()
        self.found = []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        is_code = tag == "script" and "src" not in given and given.get("type") != "application/json"
        if is_code or tag in ("style", "iframe", "object", "embed"):
            self.found.append(tag)
        self.found += [name for name in given if re.match("style$|on|hx-on", name)]
        fetched = given.get("src") or (given.get("href") if tag == "link" else "") or ""
        self.found += re.findall(r"^(?:https?:)?//.*", fetched)


def pages_for(user, table):
    browser = browser_of(user)
    for name, route in table.items():
        address = reverse(name, args=[getattr(each, "pk", each) for each in route.arguments])
        yield name, address, browser, browser.get(address)


def with_every_role(user, world):
    for organisation, roles in ((world.firm, FIRM), (world.lab, LAB), (world.client, {"viewer"})):
        for role in roles:
            Membership.objects.get_or_create(user=user, organisation=organisation, role=role)
    return user


def test_every_answer_is_private_and_runs_nothing_but_our_scripts(world, quick_pdfs):
    assert Inline('<p style="" onclick=""><script></script>').found == [
        "style",
        "onclick",
        "script",
    ]
    table, uploads = routes(world), set()
    user = with_every_role(world.users["analyst"], world)
    for name, _, _, response in pages_for(user, table):
        assert "no-store" in response["Cache-Control"], name
        assert response["X-Content-Type-Options"] == "nosniff", name
        media_type = response.get("Content-Type", "").partition(";")[0]
        downloaded = response.get("Content-Disposition", "").startswith("attachment")
        if response["Content-Security-Policy"] != POLICY:
            assert response["Content-Security-Policy"] == "sandbox; default-src 'none'", name
            assert (downloaded, media_type) == (True, "application/octet-stream"), name
            uploads.add(name)
        elif media_type == "text/html":
            assert Inline(response.text).found == [], name
        else:
            assert downloaded or SHOWN_IN_THE_BROWSER[name] == media_type, name
    assert uploads == UPLOADS


def test_no_stored_file_has_an_address_of_its_own(world, settings):
    settings.MEDIA_ROOT.mkdir(exist_ok=True)
    (settings.MEDIA_ROOT / "page.html").write_text("private")
    for folder in ("", "/files", "/media", "/static", "/static/..", "/static/../files"):
        assert world.browser("admin").get(f"{folder}/page.html").status_code == 404


def forms_in(response):
    editor = response.context and response.context.get("editor")
    form = editor.form if editor else response.context and response.context.get("form")
    return [form] if isinstance(form, forms.BaseForm) else []


def declared_pickers(kind=forms.BaseForm):
    for each in kind.__subclasses__():
        if each.__module__.partition(".")[0] in PACKAGES:
            for name, field in getattr(each, "base_fields", {}).items():
                if isinstance(field, forms.ModelChoiceField):
                    yield each.__name__, name
        yield from declared_pickers(each)


def test_no_picker_takes_a_record_of_another_firm_even_from_a_member_of_both(world, quick_pdfs):
    table = routes(world)
    (test,), (run, _) = table["test"].arguments, table["use-new"].arguments
    StackTest.objects.create(programme=test.programme, source=test.source, method_id="epa-5")
    table["use-new"].arguments = (run, "acetone_blank")
    table["hand-over"].arguments = (world.lab, "issued")
    ours = {
        model: set(model._base_manager.values_list("pk", flat=True)) for model in apps.get_models()
    }
    rival = World("second")
    rival.test("diesel-boiler")
    SolventLot.objects.create(lab=rival.lab, lot="1", density="0.79 g/mL")
    ours_only = with_every_role(member(world.firm, "admin", "one@first.example"), world)
    of_both = with_every_role(with_every_role(world.users["analyst"], world), rival)
    # A new facility belongs to the firm of whichever client is chosen.
    first = {"facility-new": table.pop("facility-new")}

    tried = set()
    for name, address, browser, page in [*pages_for(ours_only, first), *pages_for(of_both, table)]:
        for form in forms_in(page):
            for box, field in form.fields.items():
                if not isinstance(field, forms.ModelChoiceField) or field.disabled:
                    continue
                model = field.queryset.model
                for theirs in model.objects.exclude(pk__in=ours[model]):
                    (answer,) = forms_in(browser.post(address, {box: theirs.pk}))
                    assert answer.has_error(box, "invalid_choice"), (name, box, theirs)
                    tried.add((type(form).__name__, box))
    added_when_opened = {("HandOverForm", "programme"), ("ShipmentForm", "containers")}
    assert tried >= {*declared_pickers(), *added_when_opened}
