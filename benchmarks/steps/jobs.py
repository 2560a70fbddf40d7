"""Three jobs of a new three-person firm in the United States, each to its released report."""

import re
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path

from pypdf import PdfWriter

from benchmarks.steps import lab, office, stack
from benchmarks.steps.office import Firm, typed
from benchmarks.steps.person import Person


def _days_ago(days: int) -> date:
    return date.today() - timedelta(days=days)  # noqa: DTZ011


def first(address: str, token: str, new_person: Callable[[], Person]) -> Firm:
    """Method 5, from an empty installation, with the firm's own lab."""
    firm, day = office.set_up(address, token, new_person), _days_ago(360)
    owner = firm.owner
    office.add_train(owner, day - timedelta(days=20))
    office.add_facility(owner)
    office.add_source(owner, "Boiler 1", "pm_concentration")
    office.add_programme(owner, {"code": "J-1", "title": "Annual test"}, "EPA Method 5", {})
    _plan(owner, {"kit": "Train 1"})
    catches = {"F-1": 19.2, "F-2": 23.7, "F-3": 19.0, "B-1": 8.3, "B-2": 7.3, "B-3": 5.1}
    balance = {"balance": "AB-1", "check_weight": "2.0000"}
    _with_own_lab(firm, "J-1", stack.METHOD_5, day, catches | {"B-4": 0.6}, "", balance)
    return firm


def repeat(firm: Firm, folder: Path) -> None:
    """The same stack a year on, with the samples sent out."""
    owner, day = firm.owner, _days_ago(40)
    owner.click("Programs", "Repeat job J-1")
    owner.send({"new_lab": "Lakeside Labs"}, "Create the program")
    stack.three_runs(owner, stack.METHOD_5, day)
    lab.add_containers(owner)
    writer = PdfWriter()
    writer.add_blank_page(612, 792)
    writer.write(report := folder / "lab-report.pdf")
    masses = ["20.1", "7.9", "21.4", "6.6", "18.8", "7.0", "0.5"]
    lab.enter_results(owner, day + timedelta(days=2), masses, report)
    office.issue(firm)


def cyclones(firm: Firm) -> None:
    """Methods 201A and 202 at a new source, with the firm's own lab."""
    owner, day = firm.owner, _days_ago(20)
    nozzle = {"nozzle": ("N-180", {f"nozzle_{n}": "0.180" for n in (1, 2, 3)})}
    office.add_equipment(owner, day - timedelta(days=10), nozzle)
    owner.click("Facilities", "North plant")
    office.add_source(owner, "Dryer 2", "total_pm25_concentration")
    details = {"code": "J-3", "title": "Fine PM test", "lab": "Prairie Testing lab"}
    test = {"source": "Dryer 2", "options.back_half": "epa-202"}
    office.add_programme(owner, details, "EPA Method 201A", test)
    _plan(owner, {"kit": "Train 1"})
    filters = {f"F-{n}": 4.2 for n in (11, 12, 13)}
    # Five beakers for each run, then the acetone blank's and the two of the train blank.
    beakers = {f"B-{n}": 6.0 if n < 26 else 0.1 for n in range(11, 29)}
    _with_own_lab(firm, "J-3", stack.CYCLONES, day, filters | beakers, "epa-201a", {})


def _plan(owner: Person, figures: dict[str, str]) -> None:
    owner.click("Plan", "Edit plan")
    stack.plan(owner, figures)
    owner.click("Write to the source")


def _with_own_lab(
    firm: Firm,
    code: str,
    train: stack.Train,
    day: date,
    milligrams: dict[str, float],
    method: str,
    balance: dict[str, str],
) -> None:
    """`milligrams` is what each filter and beaker gains."""
    owner, tared = firm.owner, day - timedelta(days=5)
    tares = {each: (0.37 if each[0] == "F" else 68) + int(each[2:]) / 1000 for each in milligrams}
    for kind in ("filter", "beaker"):
        owner.click("Lab")
        codes = [each for each in tares if each[0] == kind[0].upper()]
        lab.add_media(owner, kind, codes, method, tared)
    owner.click("Lab", "Start weighing")
    lab.weigh(
        owner, tared, tares, balance | {"balance_calibrated": typed(day - timedelta(days=30))}
    )

    office.open_job(firm.technician, code)
    stack.three_runs(firm.technician, train, day)
    lab.add_containers(firm.technician)
    firm.technician.send({"at": f"{typed(day)} 1800"}, "Record")

    office.open_job(owner, code)
    owner.next_step("Receive the samples")
    lab.take_in(owner, day + timedelta(days=1))
    owner.click("Weigh the samples")
    finals = {each: tares[each] + gain / 1000 for each, gain in milligrams.items()}
    lab.weigh(owner, day + timedelta(days=6), finals, {})

    office.open_job(firm.manager, code)
    firm.manager.next_step("Release the results")
    firm.manager.click("Release those ticked")
    office.open_job(owner, code)
    office.write_up(owner)
    owner.click(re.compile(f"^{code} "))
    office.issue(firm)
