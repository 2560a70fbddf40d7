"""The people of a busy day. Each keeps a list of the writes that the site acknowledged."""

import json
import re
from dataclasses import dataclass, field
from decimal import Decimal
from uuid import uuid4

from django.urls import reverse

from benchmarks.load.browser import Browser, Response, session_of
from benchmarks.load.firm import user_in
from core.history import history_of
from labweights.models import Medium, Session, Weighing, today_at
from projects.models import Programme
from runs.models import Run
from tests.app.world import form_of, member

RUNS_A_PROGRAMME = 3
ANALYSTS_A_BALANCE = 4

Timings = dict[str, Response]


@dataclass
class Technician:
    """Has one field sheet open, which syncs each reading, and now and then looks at the results."""

    session: str
    user: int
    run: int
    acknowledged: list[tuple[int, str]] = field(default_factory=list)

    def arrive(self, browser: Browser) -> Timings:
        page = browser.get(reverse("run-edit", args=[self.run]))
        self._boxes = form_of(page)
        self._sheet = json.loads(re.search(r'id="tablet"[^>]*>(.*?)</script>', page.text)[1])
        return {"Open a field sheet": page}

    def work(self, browser: Browser) -> Timings:
        count = len(self.acknowledged)
        point, reading = count % 12, f"{320 + count / 10:.1f}"
        self._boxes[f"points.{point}.stack_temperature"] = reading
        sync = {name: self._sheet[name] for name in ("run", "system", "base")}
        sync |= {"key": str(uuid4()), "user": self.user, "boxes": self._boxes}
        saved = browser.post_json(self._sheet["sync_url"], sync)
        answer = json.loads(saved.text)
        if answer["unsaved"] or answer["conflicts"] or answer["errors"]:
            raise RuntimeError(f"A reading of run {self.run} was refused: {answer['errors']}")
        self._sheet["base"] = answer["base"]
        self.acknowledged.append((point, f"{reading} degF"))
        looks = {"Run page": browser.get(answer["results_url"])} if count % 4 == 3 else {}
        return {"Save a reading": saved} | looks

    def lost(self) -> list[str]:
        """Each reading must be in the history, and each point must hold its last."""
        run = Run.objects.get(pk=self.run)
        changes = history_of(run).filter(user=self.user).values_list("differences", flat=True)
        recorded = {(name, after) for each in changes for name, _, after in each}
        return [
            f"{reading} is not in the history of run {self.run}"
            for point, reading in self.acknowledged
            if (f"sheet.points[{point}].stack_temperature", reading) not in recorded
        ] + [
            f"{reading} is not on the sheet of run {self.run}"
            for point, reading in dict(self.acknowledged).items()
            if run.sheet["points"][point]["stack_temperature"] != reading
        ]


@dataclass
class Analyst:
    """Weighs the samples of the same runs, in turn, and is shown the bench again after each."""

    session: str
    bench: int
    grams: dict[str, Decimal]
    acknowledged: list[tuple[str, str]] = field(default_factory=list)

    def arrive(self, browser: Browser) -> Timings:
        return {"Bench page": browser.get(reverse("session", args=[self.bench]))}

    def work(self, browser: Browser) -> Timings:
        code = list(self.grams)[len(self.acknowledged) % len(self.grams)]
        self.grams[code] += Decimal("0.0001")
        values = {"item": code, "stage": "final", "mass": f"{self.grams[code]} g"}
        saved = browser.post_form(reverse("session", args=[self.bench]), values, (302,))
        self.acknowledged.append((code, values["mass"]))
        return {"Save a weighing": saved, "Bench page": browser.get(saved.headers["Location"])}

    def lost(self) -> list[str]:
        """The session must hold these weighings and no others."""
        weighings = Weighing.objects.filter(session=self.bench).order_by("id")
        stored = list(weighings.values_list("medium__code", "mass"))
        fault = f"session {self.bench} holds {stored}, not {self.acknowledged}"
        return [] if stored == self.acknowledged else [fault]


@dataclass
class Manager:
    """Asks for another draft as soon as the last is done."""

    session: str
    programme: int

    def ask_for_draft(self, browser: Browser) -> Timings:
        address = reverse("report", args=[self.programme])
        page = browser.get(address)
        asked = browser.post_form(address, form_of(page), (302,))
        return {"Report page": page, "Ask for a draft": asked}

    def has_draft(self, browser: Browser) -> bool:
        progress = reverse("report-progress", args=[self.programme])
        return browser.get(progress, (200, 204)).status == 204


def hire(people: int) -> tuple[list[Technician | Analyst], list[Manager]]:
    """Three in five are technicians, one to a run. Call it inside the installation."""
    technicians = people * 3 // 5
    waiting = Programme.objects.filter(code__startswith="W").order_by("id")
    programmes = list(waiting[: technicians // RUNS_A_PROGRAMME])
    firm, lab = programmes[0].firm, programmes[0].lab
    staff: list[Technician | Analyst] = []
    for run in Run.objects.filter(test__programme__in=programmes):
        user = member(firm, "technician", f"technician{run.pk}@load.example")
        staff.append(Technician(session_of(user), user.pk, run.pk))
    media = list(Medium.objects.filter(container__programme__in=programmes))
    analysts = people - technicians
    for number in range(analysts):
        user = member(lab, "analyst", f"analyst{number}@load.example")
        balance = f"AB-{number // ANALYSTS_A_BALANCE + 1}"
        bench = Session.objects.create(
            lab=lab, analyst=user, day=today_at(lab), conditions={"balance": balance}
        )
        grams = {each.code: _last_grams(each) for each in media[number::analysts]}
        staff.append(Analyst(session_of(user), bench.pk, grams))
    manager = user_in("manager")
    drafted = Programme.objects.filter(code__startswith="D")
    return staff, [Manager(session_of(manager), each.pk) for each in drafted]


def _last_grams(medium: Medium) -> Decimal:
    return Decimal(medium.weighings.last().mass.removesuffix(" g"))
