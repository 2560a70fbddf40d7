"""`calc`, `report` and `workbook`: a test file in, with no database and no home folder."""

import argparse
import os
import sys
from pathlib import Path

from config.terminal import as_text
from core.reading_files import read_within
from methods.engine import calculate
from methods.output.document import Json, describe, usual_system
from methods.output.estimates import Uncertainty
from methods.output.outcome import Outcome
from methods.output.result import Result
from methods.quantities.kinds import System
from methods.schema.errors import InputError
from methods.schema.reader import MOST_BYTES, read_json
from runs.exports.plain import as_csv, as_json


class Refusal(Exception):
    pass


def run(options: argparse.Namespace) -> None:
    try:
        test_file = read_json(read_within(options.file, MOST_BYTES))
        outcome = calculate(test_file)
    except OSError as error:
        raise Refusal(f"{options.file}: {error.strerror}.") from None
    except InputError as error:
        raise Refusal("\n".join(f"{options.file}: {each}" for each in error.problems)) from None
    if options.command == "workbook":
        _write_workbook(options, test_file)
        return
    result = describe(outcome, options.units or usual_system(outcome))
    if options.command == "report":
        _write_report(options, test_file, result)
    else:
        if options.uncertainty or options.tolerances:
            result["uncertainty"] = _uncertainty(options.tolerances, outcome, result["units"])
        _print(options, result)


def _uncertainty(path: Path | None, outcome: Outcome, system: System) -> Uncertainty:
    from methods.uncertainty.describe import describe_outcome
    from methods.uncertainty.tolerances import read_tolerances

    try:
        tolerances = read_tolerances(read_json(read_within(path, MOST_BYTES)) if path else {})
    except OSError as error:
        raise Refusal(f"{path}: {error.strerror}.") from None
    except InputError as error:
        raise Refusal("\n".join(f"{path}: {each}" for each in error.problems)) from None
    return describe_outcome(outcome, tolerances, system)


def _print(options: argparse.Namespace, result: Result) -> None:
    if options.csv and options.working:
        raise Refusal("CSV has no working. Use --json --working, or `fluebook workbook`.")
    if not options.working:
        del result["working"]
    try:
        if options.csv:
            sys.stdout.buffer.write(as_csv(result).encode())
            sys.stdout.buffer.flush()
            return
        text = as_json(result) if options.json else as_text(result)
        print(text.encode(sys.stdout.encoding, "replace").decode(sys.stdout.encoding), flush=True)
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _write_workbook(options: argparse.Namespace, test_file: Json) -> None:
    from runs.exports.workbook.book import LiveWorkbook

    if options.output.resolve() == options.file.resolve():
        raise Refusal(f"{options.output}: the workbook would overwrite the test file.")
    try:
        options.output.write_bytes(LiveWorkbook(test_file, options.units).content)
    except OSError as error:
        raise Refusal(f"{options.output}: {error.strerror}.") from None


def _write_report(options: argparse.Namespace, test_file: Json, result: Result) -> None:
    from reports.pdf.content import lone_test
    from reports.pdf.render import RenderError, render

    if options.output.resolve() == options.file.resolve():
        raise Refusal(f"{options.output}: the report would overwrite the test file.")
    content = lone_test(test_file, result, options.file.stem) | {"paper": options.paper}
    try:
        options.output.write_bytes(render(content))
    except RenderError as error:
        sys.exit(str(error))
    except OSError as error:
        raise Refusal(f"{options.output}: {error.strerror}.") from None
