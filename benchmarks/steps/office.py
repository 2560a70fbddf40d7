"""Setting up a firm, planning a job, and issuing its report."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from benchmarks.steps.person import Person

PASSWORD = "a long test password"
_ACCOUNT = {"password": PASSWORD, "again": PASSWORD}


@dataclass(frozen=True)
class Firm:
    """The owner plans, weighs and signs. The manager is the second person."""

    owner: Person
    manager: Person
    technician: Person


def typed(day: date) -> str:
    return f"{day:%m/%d/%Y}"


def set_up(address: str, token: str, new_person: Callable[[], Person]) -> Firm:
    owner = new_person()
    owner.arrive(address)
    firm = {"token": token, "firm": "Prairie Testing", "country": "US", "weighs": True}
    owner.send(firm | {"name": "The owner", "email": "owner@firm.example"} | _ACCOUNT, "Set up")

    def invite(role: str, *in_the_lab: str) -> Person:
        roles = dict.fromkeys((role.capitalize(), *in_the_lab), True)
        owner.send({"email": f"{role}@firm.example", **roles}, "Create invitation")
        colleague = new_person()
        colleague.arrive(owner.box("Invitation link").input_value())
        colleague.send({"name": f"The {role}"} | _ACCOUNT, "Join")
        return colleague

    owner.click("Invite your colleagues")
    manager = invite("manager", "Supervisor in the lab")
    owner.click("Done", "Invite someone")
    return Firm(owner, manager, invite("technician"))


def add_train(owner: Person, day: date) -> None:
    items = {
        "meter_box": ("MB-1", {"meter_factor": "1.000", "orifice_dh_at": "1.84"}),
        "pitot": ("P-1", {"inspection": "pass", "pitot_coefficient": "0.84"}),
        "nozzle": ("N-250", {f"nozzle_{n}": "0.250" for n in (1, 2, 3)}),
        "temperature_sensor": ("TC-1", {"points.0.reading": "70", "points.0.standard": "70.5"}),
        "field_balance": ("FB-1", {"inspection": "pass", "field_balance_weight": "500"}),
    }
    add_equipment(owner, day, items, kit="Train 1")


def add_equipment(
    owner: Person, day: date, items: dict[str, tuple[str, dict[str, str]]], **more: str
) -> None:
    owner.click("Equipment", "Add equipment")
    for sort, (code, figures) in items.items():
        owner.fill({f"{sort}-code": code, f"{sort}-day": typed(day)})
        owner.fill({f"{sort}.{name}": figure for name, figure in figures.items()})
    owner.send(more, "Add to the register")


def add_facility(owner: Person) -> None:
    owner.click("Facilities", "Add a facility")
    names = {"new_client": "Prairie Mills", "name": "North plant", "official": "The plant manager"}
    addresses = {"address": "1 Mill Road", "mailing_address": "Box 1", "frs_number": "110000000001"}
    owner.send(names | addresses | {"official_email": "manager@plant.example"})


def add_source(owner: Person, name: str, limited: str) -> None:
    owner.click("Add a source")
    stack = {"diameter": "60", "diameters_after_disturbance": "8"}
    stack["diameters_before_disturbance"] = "2"
    owner.fill({f"stack.{key}": figure for key, figure in stack.items()})
    limit = {"limits.0.result": limited, "limits.0.value": "0.02 gr/dscf"}
    owner.fill({"description": "It burns wood waste.", "scc": "10200902", "fuel": "Wood"})
    owner.fill({"controls": "Baghouse", "permitted_rate": "50 MMBtu/h"})
    owner.send({"name": name, "interval_months": "12", **limit})


def add_programme(
    owner: Person, details: dict[str, str], method: str, options: dict[str, str]
) -> None:
    owner.click("Add a program")
    owner.send(details | {"purpose": "To show compliance with the permit."})
    owner.next_step("Add a test")
    owner.click(method)
    owner.send(options)


def write_up(owner: Person) -> None:
    """From the programme's page. It ends on the report's."""
    owner.click("Write-up", "Operation and narrative")
    day = {"operation": "Steady at full load.", "modifications": "None.", "incidents": "None."}
    owner.send(day | {"operating_rate": "48 MMBtu/h"})
    owner.send({"regulation": "40 CFR 60, Subpart Dc", "crew": "The technician"})


def open_job(person: Person, code: str) -> None:
    person.click("Reports due", re.compile(f"^{code} "))


def issue(firm: Firm) -> None:
    """The owner has the programme's page open, with the draft as its next step."""
    owner, manager = firm.owner, firm.manager
    owner.settle()
    statuses = owner.page.locator(".runs .badge").all_inner_texts()
    assert statuses == ["valid"] * 3, statuses
    owner.next_step("Render the draft")
    owner.page.get_by_text("A second person must approve").wait_for()
    manager.click("Reports due", "Review")
    manager.send({"Approve this draft": True}, "Send")
    owner.refresh()
    owner.click("Sign…")
    owner.send({"read": True, "lacking": True, "password": PASSWORD}, "Sign")
    owner.click("Release to the client")
