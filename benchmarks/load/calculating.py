"""A hundred tests calculated by Fluebook, and their workbooks recalculated by LibreOffice Calc."""

import json
import math
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from importlib.resources import files
from itertools import cycle, islice
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from benchmarks.load.figures import table
from methods.engine import calculate
from methods.output.document import describe
from methods.quantities.units import Quantity
from runs.exports.workbook.book import LiveWorkbook
from tests import libreoffice, services

TESTS = 100

_MACRO = """
Sub Main
  Dim hidden(0) As New com.sun.star.beans.PropertyValue
  hidden(0).Name = "Hidden" : hidden(0).Value = True
  Open "{folder}/names.txt" For Input As #1
  Open "{folder}/times.txt" For Output As #2
  For n = 0 To {last}
    Line Input #1, wanted
    book = StarDesktop.loadComponentFromURL("{folder}/" & n & ".xlsx", "_blank", 0, hidden())
    cell = book.NamedRanges.getByName(wanted).getReferredCells().getCellByPosition(0, 0)
    before = cell.Value
    started = GetSystemTicks()
    book.calculateAll()
    Print #2, Str(GetSystemTicks() - started) & " " & Str(before) & " " & Str(cell.Value)
    book.close(True)
  Next
  Close
End Sub
"""
_MODULE = (
    '<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Module1" '
    'script:language="StarBasic">{}</script:module>'
)
_FLUEBOOK = """
import json, pathlib, sys
from methods.output.document import describe
from methods.engine import calculate
from methods.quantities.units import Quantity
for path in pathlib.Path(sys.argv[1]).glob("*.json"):
    Quantity.parse.cache_clear()
    outcome = calculate(json.loads(path.read_bytes()))
    if "save" in sys.argv:
        path.with_suffix(".result").write_text(json.dumps(describe(outcome, "metric")))
"""


@dataclass(frozen=True)
class Example:
    """`name` is that of one result in the workbook, and `value` what Fluebook makes it."""

    text: str
    workbook: bytes
    name: str
    value: float


def _example(text: str) -> Example:
    test_file = json.loads(text)
    averages = describe(calculate(test_file), "metric")["average"]
    key = [key for key, each in averages.items() if each["value"] and key.isidentifier()][-1]
    workbook = libreoffice.rewritten(LiveWorkbook(test_file).content, _with_results_zeroed)
    return Example(text, workbook, f"average_{key}", averages[key]["value"])


def _with_results_zeroed(_: str, sheet: str) -> str:
    """So that a right result afterwards proves a recalculation."""
    return re.sub(r"</f><v>[-+0-9.eE]+</v>", "</f><v>0</v>", sheet)


def _timed(command: list[Any]) -> float:
    started = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True, timeout=1200, cwd=services.ROOT)
    return time.perf_counter() - started


def _soffice(folder: Path) -> list[Any]:
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    return [services.program("soffice"), profile, "--headless", "--norestore"]


def _in_libreoffice(folder: Path, tests: list[Example]) -> tuple[float, float, float]:
    """Seconds in all, of which starting, and of which recalculating."""
    profile, soffice = folder / "profile", _soffice(folder)
    _timed([*soffice, "--terminate_after_init"])  # makes the profile, which a user has already

    def run_macro(count: int) -> float:
        macro = escape(_MACRO.format(folder=folder.as_uri(), last=count - 1))
        (profile / "user/basic/Standard/Module1.xba").write_text(_MODULE.format(macro))
        return _timed([*soffice, "macro:///Standard.Module1.Main"])

    (folder / "names.txt").write_text("".join(f"{each.name}\n" for each in tests))
    starting, whole = run_macro(0), run_macro(len(tests))
    rows = [map(float, line.split()) for line in (folder / "times.txt").read_text().splitlines()]
    recalculating = 0.0
    for test, (ticks, before, after) in zip(tests, rows, strict=True):
        if before != 0 or not math.isclose(after, test.value, rel_tol=1e-9):
            raise RuntimeError(f"{test.name} went from {before} to {after}, not 0 to {test.value}")
        recalculating += ticks / 1000
    return whole, starting, recalculating


def _converting(folder: Path) -> float:
    """Calc's own command for a batch, which recalculates only what has no saved value."""
    for path in (books := sorted(folder.glob("*.xlsx"))):
        path.write_bytes(libreoffice.without_cached_values(path.read_bytes()))
    seconds = _timed(
        [*_soffice(folder), "--convert-to", "xlsx", "--outdir", folder / "out", *books]
    )
    if (saved := len(list((folder / "out").iterdir()))) != len(books):
        raise RuntimeError(f"Calc saved {saved} workbooks of {len(books)}")
    return seconds


def _calculating(tests: list[Example]) -> float:
    started = time.perf_counter()
    for test in tests:
        Quantity.parse.cache_clear()  # a file that comes round again must be read afresh
        calculate(json.loads(test.text))
    return time.perf_counter() - started


def measure(_: object) -> None:
    demos = sorted(each for each in files("config.demo").iterdir() if each.suffix == ".json")
    tests = list(islice(cycle([_example(each.read_text()) for each in demos]), TESTS))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for number, test in enumerate(tests):
            (folder / f"{number}.xlsx").write_bytes(test.workbook)
            (folder / f"{number}.json").write_text(test.text)
        theirs, starting, recalculating = _in_libreoffice(folder, tests)
        ours = _timed([sys.executable, "-c", _FLUEBOOK, folder])
        saving = _converting(folder), _timed([sys.executable, "-c", _FLUEBOOK, folder, "save"])
    calculating = _calculating(tests)
    comparisons = {
        "Start, read, calculate, save results and working": saving,
        "Start, read, calculate": (theirs, ours),
        "Read, calculate": (theirs - starting, calculating),
        "Calc only recalculates; Fluebook reads too": (recalculating, calculating),
    }
    table(
        [f"{TESTS} tests", "LibreOffice", "Fluebook", "Ratio"],
        (
            [name, f"{calc:.1f} s", f"{own:.1f} s", f"{calc / own:.2f}"]
            for name, (calc, own) in comparisons.items()
        ),
    )
