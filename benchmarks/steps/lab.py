"""The samples' way: through the firm's own lab, or out to another and back as a PDF."""

from collections.abc import Mapping
from datetime import date, timedelta
from pathlib import Path

from benchmarks.steps.office import typed
from benchmarks.steps.person import Person


def add_media(analyst: Person, kind: str, codes: list[str], method: str, day: date) -> None:
    analyst.click("Add filters or beakers")
    dried = {"tare_drying.desiccated_from": f"{typed(day - timedelta(days=2))} 0800"}
    choices = ({"kind": kind} if kind != "filter" else {}) | ({"method": method} if method else {})
    analyst.send(choices | {"codes": "\n".join(codes)} | dried, "Add")


def weigh(analyst: Person, day: date, grams: Mapping[str, float], balance: dict[str, str]) -> None:
    """Starts the session whose form is open, and weighs everything twice, six hours apart."""
    room = {"room_temperature": "69", "humidity": "41", "check_reading": "2.0001"}
    analyst.send({"day": typed(day)} | room | balance, "Start")
    page = analyst.page
    for time, drift in (("0800", 0.0002), ("1400", 0)):
        for code, mass in grams.items():
            page.get_by_label("Filter or beaker ID").focus()
            page.keyboard.type(f"{code}\n{mass + drift:.4f}")
            page.keyboard.press("Tab")
            page.keyboard.type(f"{time}\n")
            page.get_by_role("status").filter(has_text=f"{code}, {mass + drift:.4f} g").wait_for()
            page.wait_for_load_state()


def add_containers(person: Person) -> None:
    """Labels and filters are proposed. Only the volumes of the liquids are typed."""
    person.next_step("Add the containers")
    boxes = person.page.locator('input[name$=".volume"]').evaluate_all(
        "all => all.map(a => a.name)"
    )
    person.send({name: "200" if "blank" in name else "150" for name in boxes})


def take_in(analyst: Person, day: date) -> None:
    """Receives the shipment whose form is open, gives it beakers, and puts it to dry."""
    arrival = {"at": f"{typed(day)} 0900", "seal": "intact", "level": "marked", "leak": "no"}
    analyst.send(arrival, "Record")
    analyst.send({}, "Assign")
    analyst.send({"at": f"{typed(day + timedelta(days=1))} 0900"}, "Record")


def enter_results(person: Person, day: date, milligrams: list[str], report: Path) -> None:
    person.click("Enter the lab's results")
    boxes = person.page.locator('input[name$=".net"]').evaluate_all("all => all.map(a => a.name)")
    parts = [name for name in boxes if "whole" not in name]
    person.fill(dict(zip(parts, milligrams, strict=True)))
    dates = {"outside_received": typed(day), "outside_analysed": typed(day + timedelta(days=5))}
    person.send({**dates, "report": report, "attest": True})
