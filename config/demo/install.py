"""A demonstration firm: a real test and an invented one, both issued, and more in progress."""

import json
import secrets
from importlib.resources import files
from typing import Any

from django.db import transaction

from accounts.models import Membership, Organisation, User
from accounts.roles import ROLES_OF, Kind, Role
from config.demo.equipment import add_equipment
from config.demo.families import EXAMPLES, stock_the_lab
from config.demo.importing import import_test
from config.demo.last_year import add_last_years_test
from config.demo.writeup import brand_the_firm, write_up
from core import jobs
from core.history import acting_as
from core.models import Change
from labweights import releasing
from projects.models import Facility, Programme
from reports import delivery, drafting, signing
from reports.models import Draft, Report, Review
from reports.revisions import report_of
from runs.deciding import Decision
from runs.effects import result_now
from runs.unmet import undecided_in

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
_NOT_INVENTED = "This test is invented, and no record was made up for this check."


class DemoError(Exception):
    pass


def _email(role: Role) -> str:
    return f"{role.value}@demo.example"


def _user(role: Role) -> User:
    return User.objects.get(email=_email(role))


def install(site: str) -> list[tuple[str, str, str]]:
    """Set up the demo if it is not there, and give each role a new password."""
    with acting_as(ACTOR):
        if not Organisation.objects.exists():
            _populate()
        elif not Change.objects.filter(actor=ACTOR, user=None).exists():
            raise DemoError(
                "this installation holds a real firm. Give the demo another FLUEBOOK_HOME."
            )
        _issue("DEMO-0", _NOT_INVENTED, site)
        _issue("DEMO-1", _NOT_TRANSCRIBED, site)
    return [(role.value, _email(role), _new_password(role)) for role in Role]


def _new_password(role: Role) -> str:
    password = "-".join(secrets.token_hex(2) for _ in range(4))
    user = _user(role)
    user.set_password(password)
    user.save()
    return password


def _test_file(name: str) -> Any:
    return json.loads(files("config.demo").joinpath(f"{name}.json").read_bytes())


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
    analyst = _user(Role.ANALYST)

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
    coal = import_test(_test_file("coal-boiler"), invented, "Coal boiler (invented)", analyst)
    earlier = programme(
        "DEMO-0",
        "Coal boiler test of 2025 (invented readings)",
        "Every reading here is invented.",
        "Plant B",
        zone,
    )
    technician = _user(Role.TECHNICIAN)
    add_last_years_test(_test_file("coal-boiler"), earlier, coal.source, technician, analyst)
    for number, (name, title, source) in enumerate(EXAMPLES, 3):
        purpose = "Every reading here is invented."
        example = programme(
            f"DEMO-{number}", f"{title} (invented readings)", purpose, "Plant C", zone
        )
        import_test(_test_file(name), example, f"{source} (invented)", analyst)
    stock_the_lab(lab, analyst)
    add_equipment(firm)
    brand_the_firm(firm)
    for each in Programme.objects.all():
        write_up(each, invented=each != real)


def _issue(code: str, reason: str, site: str) -> None:
    """Takes a programme from the lab's release to the client, each step by its own role."""
    programme = Programme.objects.get(code=code)
    jobs.run_queued()
    if programme.frozen or report_of(programme).revision > 1:
        return
    for status in releasing.statuses(programme.containers.all()):
        if status.state == "to release":
            releasing.release(status.container, _user(Role.SUPERVISOR), status.fingerprint)
    for test in programme.tests.all():
        unmet = [each for each in undecided_in(result_now(test.pk)) if each.check["needs_reason"]]
        Decision(test, unmet, "explain", reason, _user(Role.MANAGER)).record()
    report = report_of(programme)
    drafting.request_draft(report, {}, _user(Role.MANAGER), site)
    _work(drafting.RENDER_DRAFT, report)
    draft = Draft.objects.get(report=report).fingerprint
    drafting.review(programme, _user(Role.ADMIN), draft, Review.Verdict.APPROVED, "")
    signing.sign(programme, _user(Role.SIGNATORY), draft)
    _work(signing.SIGN, report)
    delivery.release(report, _user(Role.MANAGER))


def _work(kind: str, report: Report) -> None:
    jobs.run_queued()
    if (job := jobs.latest(kind, report.pk)) and job.error:
        raise DemoError(job.error)
