"""A demonstration firm: one real test, signed, and invented tests in progress."""

import json
import secrets
from importlib.resources import files
from typing import Any

from django.db import transaction

from fluebook.accounts.models import Membership, Organisation, User
from fluebook.accounts.roles import ROLES_OF, Kind, Role
from fluebook.core import jobs
from fluebook.core.history import acting_as
from fluebook.core.models import Change
from fluebook.demo.equipment import add_equipment
from fluebook.demo.families import EXAMPLES, stock_the_lab
from fluebook.demo.importing import import_test
from fluebook.labweights import releasing
from fluebook.projects.models import Facility, Programme
from fluebook.reports import issuing
from fluebook.reports.models import Draft
from fluebook.reports.readiness import Readiness

ACTOR = "Demo set-up"

_REAL_PURPOSE = (
    "The readings are real. They were published by the testing firm Algoritmos in report "
    "IMFF 309/21, a public environmental filing in Chile, under method CH-5, the national "
    "adoption of EPA Method 5. The names of the plant, client, firm and lab are invented, and so "
    "is the limit."
)
_NOT_TRANSCRIBED = (
    "This demonstration takes only the sampling readings and net masses from the published report. "
    "The records behind this check were not transcribed, and none has been invented."
)


class DemoError(Exception):
    pass


def _email(role: Role) -> str:
    return f"{role.value}@demo.example"


def install() -> list[tuple[str, str, str]]:
    """Set up the demo if it is not there, and give each role a new password."""
    with acting_as(ACTOR):
        if not Organisation.objects.exists():
            _populate()
        elif not Change.objects.filter(actor=ACTOR, user=None).exists():
            raise DemoError(
                "this installation holds a real firm. Give the demo another FLUEBOOK_HOME."
            )
        _sign_real_test()
    return [(role.value, _email(role), _new_password(role)) for role in Role]


def _new_password(role: Role) -> str:
    password = "-".join(secrets.token_hex(2) for _ in range(4))
    user = User.objects.get(email=_email(role))
    user.set_password(password)
    user.save()
    return password


def _test_file(name: str) -> Any:
    return json.loads(files("fluebook.demo").joinpath(f"{name}.json").read_bytes())


@transaction.atomic
def _populate() -> None:
    zone = "America/Chicago"
    firm = Organisation.objects.create(kind=Kind.FIRM, name="Demo Stack Testing", timezone=zone)
    lab = Organisation.objects.create(
        kind=Kind.LAB, firm=firm, name="Demo Weighing Lab", timezone=zone
    )
    client = Organisation.objects.create(kind=Kind.CLIENT, firm=firm, name="Demo Manufacturing")
    for organisation in (firm, lab, client):
        for role in ROLES_OF[organisation.kind]:
            user = User.objects.create_user(_email(role), f"Demo {role.value}", None)
            Membership.objects.create(user=user, organisation=organisation, role=role)
    analyst = User.objects.get(email=_email(Role.ANALYST))

    def programme(code: str, title: str, purpose: str, plant: str, zone: str) -> Programme:
        facility, _ = Facility.objects.get_or_create(
            firm=firm, client=client, name=plant, timezone=zone
        )
        return Programme.objects.create(
            firm=firm, lab=lab, facility=facility, code=code, title=title, purpose=purpose
        )

    real = programme(
        "DEMO-1", "Diesel boiler test (real readings)", _REAL_PURPOSE, "Plant A", "America/Santiago"
    )
    import_test(_test_file("diesel-boiler"), real, "Diesel boiler", analyst)
    invented = programme(
        "DEMO-2",
        "Coal boiler test (invented readings)",
        "Every reading here is invented. Run 3 is waiting for its last weighings.",
        "Plant B",
        zone,
    )
    import_test(_test_file("coal-boiler"), invented, "Coal boiler (invented)", analyst)
    for number, (name, title, source) in enumerate(EXAMPLES, 3):
        purpose = "Every reading here is invented."
        example = programme(
            f"DEMO-{number}", f"{title} (invented readings)", purpose, "Plant C", zone
        )
        import_test(_test_file(name), example, f"{source} (invented)", analyst)
    stock_the_lab(lab, analyst)
    add_equipment(firm)


def _sign_real_test() -> None:
    programme = Programme.objects.get(code="DEMO-1")
    jobs.run_queued()
    if programme.frozen:
        return
    supervisor = User.objects.get(email=_email(Role.SUPERVISOR))
    for status in releasing.statuses(programme.containers.all()):
        releasing.release(status.container, supervisor, status.fingerprint)
    report = issuing.report_of(programme)
    issuing.request_draft(
        report, {each.key: _NOT_TRANSCRIBED for each in Readiness(report).questions}
    )
    jobs.run_queued()
    drafting = jobs.latest(issuing.RENDER_DRAFT, report.pk)
    if drafting and drafting.failed:
        raise DemoError(drafting.error)
    signatory = User.objects.get(email=_email(Role.SIGNATORY))
    issuing.sign(programme, signatory, Draft.objects.get(report=report).fingerprint)
    jobs.run_queued()
