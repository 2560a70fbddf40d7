"""One firm and its lab: an archive of signed work that grows, and the work that it has in hand."""

import copy
import json
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import Any

from django.utils import timezone

from accounts.models import Membership, Organisation, User
from benchmarks.load.cloning import Slice, marks
from config.demo.equipment import add_equipment
from config.demo.families import stock_the_lab
from config.demo.importing import import_test
from core import jobs
from labweights import bench, custody
from labweights.models import HandOver, Medium, Session, Weighing
from methods.quantities.units import Quantity
from projects.models import Facility, Programme, StackTest
from reports import keys
from runs.calculating import calculate_test
from runs.models import Run
from tests.app.world import World
from tests.methods.support import demo_file

Document = dict[str, Any]

STOCK = 60

_JOBS = ("S1", "S2", "D1", "D2", "W")
_BALANCE = {"balance": "AB-1"}
_RECEIPT = {"seal": "intact", "level": "marked", "leak": "no"}


class Firm(World):
    """The first few programmes go through the product, and the rest are copies of their rows."""

    def __init__(self) -> None:
        super().__init__("load")
        stock_the_lab(self.lab, self.users["analyst"])
        add_equipment(self.firm)
        keys.key_for(self.firm)

    def sign_for_a_client(self, facilities: int, years: int) -> None:
        """Two programmes a year at each facility: one of Method 5, and one with cyclones too."""
        before_client = marks()
        client = Organisation.objects.create(kind="client", firm=self.firm, name="Mills")
        before_facility = marks()
        self.facility = Facility.objects.create(
            firm=self.firm, client=client, name="Mill", timezone=self.firm.timezone
        )
        before_year = marks()
        self.sign(self._programme("S1", _method_5("S1")))
        self.sign(self._programme("S2", _method_5("S2"), _cyclones("S2")))
        Slice(before_year, marks()).clone(range(1, years), "y", days_apart=365)
        Slice(before_facility, marks()).clone(range(1, facilities), "f", days_apart=1)
        self._fail_a_control()
        self._client_rows, self._clients = Slice(before_client, marks()), 1
        self._runs_a_client = Run.objects.count()
        Membership.objects.create(user=self.users["viewer"], organisation=client, role="viewer")

    def grow_to(self, runs: int) -> None:
        """Adds clients like the first, until at least this many runs are signed."""
        clients = -(-runs // self._runs_a_client)
        self._client_rows.clone(range(self._clients, clients), "c", days_apart=5)
        self._clients = clients

    def begin_work(self) -> None:
        """Two programmes with drafts, and one that waits for its last weighings."""
        for number in range(STOCK):
            Medium(lab=self.lab, code=f"NEW-{number}", kind="filter", method_id="epa-5").save()
        for code in ("D1", "D2"):
            drafted = self._programme(code, _method_5(code))
            self.release(drafted)
            self.draft(drafted, approved=False)
        before = marks()
        self._programme("W", _method_5("W", finished=False))
        self._waiting_rows = Slice(before, marks())

    def add_waiting(self, programmes: int) -> None:
        self._waiting_rows.clone(range(1, programmes + 1), "W")  # the bench reads capitals
        for pk in StackTest.objects.filter(programme__frozen=False).values_list("pk", flat=True):
            calculate_test(pk)

    def _programme(self, code: str, *test_files: Document) -> Programme:
        programme = Programme.objects.create(
            firm=self.firm, lab=self.lab, facility=self.facility, code=code, title="Annual test"
        )
        last_weighing = Weighing.objects.order_by("id").last()
        for test_file in test_files:
            test = import_test(test_file, programme, "Boiler", self.users["analyst"])
            for run in test.runs.all():
                _type_point_by_point(run)
        self._ship(programme)
        for session in Session.objects.filter(weighings__gt=last_weighing).distinct():
            _weigh_the_standard(session, session.weighings.last().at, "1.0001 g")
        jobs.run_queued()
        return programme

    def _fail_a_control(self) -> None:
        """Between two good ones, so that it sets nothing aside."""
        at = datetime(2026, 2, 2, 15, tzinfo=UTC)
        session = Session.objects.create(
            lab=self.lab, analyst=self.users["analyst"], day=at.date(), conditions=_BALANCE
        )
        for minutes, mass in enumerate(("1.0000 g", "1.0020 g", "1.0000 g")):
            _weigh_the_standard(session, at + timedelta(minutes=minutes), mass)

    def _ship(self, programme: Programme) -> None:
        step, now = HandOver.Step, timezone.now()
        for container in programme.containers.all():
            custody.hand_over(container, step.SHIPPED, self.users["technician"], now)
            custody.hand_over(
                container, step.RECEIVED, self.users["analyst"], now, receipt=_RECEIPT
            )


def user_in(role: str) -> User:
    return User.objects.get(email=f"{role}@load.example")


def _type_point_by_point(run: Run) -> None:
    """Leaves the history of a sheet that was saved at each point."""
    points = run.sheet["points"]
    for count in range(1, len(points) + 1):
        run.sheet = run.sheet | {"points": points[:count]}
        run.save()


def _weigh_the_standard(session: Session, at: datetime, mass: str) -> None:
    standard = Medium.objects.get(purpose="standard")
    bench.record(Weighing(session=session, medium=standard, stage="check", mass=mass, at=at))


def _containers(test_file: Document) -> list[Document]:
    return [each for run in test_file["runs"] for each in run["containers"].values()]


def _method_5(job: str, finished: bool = True) -> Document:
    """Each job is of another month, so that it has weighing sessions of its own."""
    month = 3 + _JOBS.index(job)
    text = json.dumps(demo_file("coal-boiler")).replace("2026-03-", f"2026-{month:02}-")
    test_file = json.loads(text)
    if finished:
        first, last = (test_file["runs"][index]["containers"] for index in (0, -1))
        for key in ("filter", "rinse"):
            last[key] |= copy.deepcopy({stage: first[key][stage] for stage in ("tare", "final")})
    for container in _containers(test_file):
        container["medium"] = f"{job}-{container['medium']}"
    return test_file


def _cyclones(job: str) -> Document:
    """With each net mass turned into four weighings in the lab's book."""
    test_file, like = demo_file("epa-201a-with-202"), _containers(_method_5(job))[0]
    for number, container in enumerate(_containers(test_file)):
        gain = round(Decimal(float(Quantity.parse(container.pop("net")).si * 1000)), 4)
        container |= {"id": f"C{number}", "medium": f"{job}-C{number}"}
        for stage, mass in (("tare", Decimal("0.3500")), ("final", Decimal("0.3500") + gain)):
            container[stage] = [each | {"mass": f"{mass} g"} for each in like[stage]]
    return test_file
