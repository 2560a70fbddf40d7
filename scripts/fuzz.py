"""Coverage-guided fuzzing of one parser. See docs/programmer/limits.md.

pip install atheris
python -m scripts.fuzz quantity --seconds 60
"""

import argparse
import os
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from pathlib import Path

import atheris

from fluebook.packages import PACKAGES, ROOT

FILES = Path(__file__).parent.parent / "tests" / "files"
SLOW_SECONDS = 2

TEXT_SEEDS = {
    "quantity": ["0.80 in H2O", "1,5 m³/min", "-2.5e-3 °C", "1e-30 g", "9190 dscf/MMBtu", "5 %"],
    "number_cell": ["1,234.50 g", "1.234,5", "- 0,371", "1'234'567", "1 234,5 mg", "3.7E-01"],
    "date_cell": [
        *("2026-03-16T08:05:30-05:00", "Mon, March 16th 2026 at 8:05 p.m.", "16/03/26 14h05 UTC"),
        *("46097.25", "20260316T080530", "16-Mar-26", "2026年3月16日"),
    ],
    "balance_line": ["S S   100.00 g", "N + 123.5[6]g ", "ST,+000.1278,  g", "   -12.73 mg NET"],
}
OTHERS = ("weighing_log", "point_table", "worksheet", "json_text", "calculation")


def seeds_of(name: str) -> list[bytes]:
    from tests.fuzzing.targets import CASE_NAMES, SHEET, workbook_parts

    def opening(file: Path) -> bytes:
        return b"".join(file.read_bytes().splitlines(keepends=True)[:7])

    return [seed.encode() for seed in TEXT_SEEDS.get(name, [])] or {
        "weighing_log": [opening(file) for file in FILES.glob("*.csv")],
        "point_table": [opening(FILES / "field-sheet.csv")],
        "worksheet": [workbook_parts()[SHEET]],
        "json_text": [rb'{"a": [1, -0.50e+3, null, "\ud83d\ude00"], "b": {"c": true}}'],
        "calculation": [bytes([n, n, 7 * n % 256, 70 + n] * 2) for n in range(len(CASE_NAMES))],
    }[name]


def campaign(name: str, seconds: float, folder: Path) -> Callable[[bytes], None]:
    """Goes on after a fault, and keeps one input for each line at which one is raised."""
    from tests.fuzzing import targets

    target, faults, tried = getattr(targets, name), set[str](), 0
    deadline = time.process_time() + seconds

    def found(fault: str, data: bytes) -> None:
        if fault not in faults:
            faults.add(fault)
            (file := folder / f"fault-{len(faults)}").write_bytes(data)
            print(f"{fault}\n  {file}: {data[:200]!r}", flush=True)

    def try_one(data: bytes) -> None:
        nonlocal tried
        tried, started = tried + 1, time.process_time()
        try:
            target(data.decode(errors="ignore") if name in TEXT_SEEDS else data)
        except BaseException as error:  # a panic in Rust is not an Exception
            frame = traceback.extract_tb(error.__traceback__)[-1]
            found(f"{type(error).__name__} at {frame.filename}:{frame.lineno}", data)
        if tried > 1 and time.process_time() - started > SLOW_SECONDS:
            found("Slow", data)
        if time.process_time() > deadline:
            print(f"{name}: {tried:,} inputs, {len(faults)} faults", flush=True)
            os._exit(bool(faults))

    return try_one


def instrument(equations: bool) -> None:
    """The methods' packages are slow to instrument, so they are left out unless needed."""
    packages = ROOT.glob("methods/published/*/__init__.py")
    unneeded = [] if equations else [f"methods.published.{each.parent.name}" for each in packages]
    with atheris.instrument_imports(include=list(PACKAGES), exclude=unneeded):
        import tests.fuzzing.targets  # noqa: F401


def main() -> None:
    parser = argparse.ArgumentParser(description="Coverage-guided fuzzing of one parser.")
    parser.add_argument("target", choices=[*TEXT_SEEDS, *OTHERS])
    parser.add_argument("--seconds", type=float, default=60, help="of processor time")
    parser.add_argument("--folder", type=Path, help="keeps the corpus, for a later campaign")
    options = parser.parse_args()
    folder = options.folder or Path(tempfile.mkdtemp(prefix="fuzz-"))
    (corpus := folder / "corpus").mkdir(parents=True, exist_ok=True)

    instrument(equations=options.target == "calculation")
    for number, seed in enumerate(seeds_of(options.target)):
        (corpus / f"seed-{number}").write_bytes(seed)
    longest = (
        25 if options.target == "calculation" else 100 if options.target in TEXT_SEEDS else 2000
    )
    flags = [f"-max_len={longest}", f"-artifact_prefix={folder}/", "-verbosity=0", "-timeout=120"]
    atheris.Setup(
        [sys.argv[0], str(corpus), *flags], campaign(options.target, options.seconds, folder)
    )
    atheris.Fuzz()


if __name__ == "__main__":
    main()
