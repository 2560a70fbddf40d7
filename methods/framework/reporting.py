"""What a standard asks a report to contain, and what would show that it does."""

from dataclasses import dataclass
from enum import Enum, auto


class Topic(Enum):
    """What the application keeps for a test by any method."""

    FACILITY_ADDRESS = auto()
    MAILING_ADDRESS = auto()
    OFFICIAL = auto()
    FRS_NUMBER = auto()
    CLIENT_CONTACT = auto()
    FIRM_ADDRESS = auto()
    FIRM_CONTACT = auto()
    PURPOSE = auto()
    REGULATION = auto()
    CREW = auto()
    LIMITS = auto()
    PROCESS = auto()
    FUEL = auto()
    CONTROLS = auto()
    SCC = auto()
    PERMITTED_RATE = auto()
    OPERATION = auto()
    PROCESS_DATA = auto()
    FLOWCHART = auto()
    DUCT = auto()
    PORTS = auto()
    SKETCH = auto()
    PRELIMINARY_TRAVERSE = auto()
    MODIFICATIONS = auto()
    INCIDENTS = auto()
    RESULTS = auto()
    QUALITY_CHECKS = auto()
    FIELD_SHEETS = auto()
    LAB_SHEETS = auto()
    WEIGHING_ROOM = auto()
    BLANKS = auto()
    CALIBRATIONS = auto()
    CUSTODY = auto()
    SAMPLING_DATES = auto()
    RECEIPT_DATES = auto()
    ANALYSIS_DATES = auto()
    OUTSIDE_RESULTS = auto()


@dataclass(frozen=True)
class Worked:
    """Every run has this result. The name may hold `*`."""

    name: str
    label: str


@dataclass(frozen=True)
class Recorded:
    """Every run's sheet has this dotted key. A key of a table's rows is needed in each row."""

    key: str
    label: str


@dataclass(frozen=True)
class Checked:
    """Every run has the readings for this check, whatever its verdict."""

    check: str
    label: str


@dataclass(frozen=True)
class Written:
    """Words that only the tester can give. The test's write-up gains a box for them.

    `standing` words describe the equipment, not the day, so a repeat of the test keeps them.
    """

    key: str
    label: str
    help: str = ""
    standing: bool = False


Need = Topic | Worked | Recorded | Checked | Written


@dataclass(frozen=True)
class Content:
    """One entry of a list. With no needs, it is something that every report prints."""

    source: str
    title: str
    needs: tuple[Need, ...]


def content(source: str, title: str, *needs: Need) -> Content:
    return Content(source, title, needs)


SAMPLING_SYSTEM = Written("system", "Sampling system", "Its make, type and parts.", standing=True)
FILTER = Written("filter", "Filter", "Its material, size and type.", standing=True)
NOZZLE = Recorded("nozzle_diameter", "the nozzle's diameter")
LEAK_CHECKS = (
    Checked("leak_pre", "the leak check before the run"),
    Checked("leak_post", "the leak check after the run"),
)
STACK_GAS = (
    Worked("oxygen", "oxygen"),
    Worked("carbon_dioxide", "carbon dioxide"),
    Worked("moisture", "moisture"),
    Worked("dry_flow", "the stack's flow"),
)
VELOCITY_MEASUREMENT = (
    Recorded("pitot_coefficient", "the pitot's coefficient"),
    Worked("velocity", "velocity"),
)
