"""`read`: what a CSV or XLSX file holds, with no database and no home folder."""

import argparse
import json
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from core.spreadsheets import limits
from core.spreadsheets.errors import Answers, Question, TableError, Unanswered

if TYPE_CHECKING:
    from core.spreadsheets.weighings import LoggedWeighing

_PLAIN_FLAGS = (
    "encoding",
    "sheet",
    "header",
    "decimal",
    "dates",
    "stage",
    "humidity",
    "method",
    "run",
    "times",
)


def add_arguments(read: argparse.ArgumentParser) -> None:
    kinds = read.add_subparsers(dest="kind", required=True, metavar="KIND")
    weighings = kinds.add_parser("weighings", help="a weighing log")
    _add_table_arguments(weighings)
    weighings.add_argument("--stage", choices=("tare", "final"), help="if no column gives it")
    weighings.add_argument(
        "--humidity", choices=("fraction", "percent"), help="what a humidity such as 0.41 is"
    )
    weighings.set_defaults(read=_weighings)
    points = kinds.add_parser("points", help="a field sheet's point readings")
    _add_table_arguments(points)
    add = points.add_argument
    add("--method", default="epa-5", help="whose point inputs to look for (default: epa-5)")
    add("--run", help="which run to read, if a column names several")
    add("--times", choices=("each", "elapsed"), help="time at each point, or time so far")
    add("--share", action="append", metavar="FIELD=fraction|percent", help="what 0.41 is")
    points.set_defaults(read=_points)


def _add_table_arguments(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("file", type=Path, metavar="FILE", help="CSV or XLSX")
    add("--encoding", help="of a CSV file, such as cp1250")
    add("--sheet", help="the name of a workbook's sheet")
    add("--header", metavar="ROW", help="the number of the header's row")
    add("--decimal", choices=("point", "comma"), help="the decimal mark in 1,234 or 1.234")
    add("--dates", choices=("dmy", "mdy", "ymd"), help="the order of a date such as 03/04/2026")
    add("--unit", action="append", default=[], metavar="[FIELD=]UNIT", help="where none is given")
    add(
        "--column",
        action="append",
        default=[],
        metavar="HEADING=FIELD",
        help="what a column holds, or `ignore`; its number can stand for its heading",
    )


def run(options: argparse.Namespace) -> str:
    """Prints the file's content, or returns why it cannot."""
    try:
        with options.file.open("rb") as file:
            content, remarks = options.read(file.read(limits.MOST_BYTES + 1), _answers(options))
    except OSError as error:
        return _about(options.file, [f"{error.strerror}."])
    except Unanswered as unanswered:
        return _about(options.file, [_with_flag(each) for each in unanswered.questions])
    except TableError as error:
        mappable = any("column" in problem.lower() for problem in error.problems)
        hint = ["--column HEADING=FIELD says what a column holds."] if mappable else []
        return _about(options.file, [*error.problems, *hint])
    sys.stderr.write(_about(options.file, remarks))
    try:
        print(json.dumps(content, indent=1), flush=True)
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return ""


def _about(file: Path, sentences: list[str]) -> str:
    return "".join(f"{file}: {sentence}\n" for sentence in sentences)


def _answers(options: argparse.Namespace) -> Answers:
    answers = {flag: value for flag in _PLAIN_FLAGS if (value := getattr(options, flag, None))}
    for topic in ("unit", "column", "share"):
        for pair in getattr(options, topic, None) or ():
            subject, _, value = pair.rpartition("=")
            answers[f"{topic}:{subject}" if subject or topic == "column" else topic] = value
    return answers


def _with_flag(question: Question) -> str:
    topic, _, subject = question.key.partition(":")
    prefix = f"{subject}=" if subject else ""
    return f"{question.text} Answer with --{topic} {prefix}{'|'.join(question.options)}"


def _not_read(set_aside: dict[str, list[int]]) -> list[str]:
    from core.spreadsheets.table import EMPTY, HEADER, as_ranges

    return [
        f"{reason}: {as_ranges(rows)}."
        for reason, rows in set_aside.items()
        if reason not in (EMPTY, HEADER)
    ]


def _points(data: bytes, answers: Answers) -> tuple[object, list[str]]:
    from core.spreadsheets.point_columns import point_inputs
    from core.spreadsheets.points import open_sheet, read_sheet
    from methods.published.registry import METHODS

    methods = {key: method.title for key, method in METHODS.items()}
    method = METHODS[Question("method", "That method is not known.", methods).answer_in(answers)]
    inputs = point_inputs(method)
    sheet = read_sheet(open_sheet(data, inputs, answers), inputs)
    return {"points": list(sheet.points.values())}, sheet.remarks + _not_read(sheet.set_aside)


def _weighings(data: bytes, answers: Answers) -> tuple[object, list[str]]:
    from core.spreadsheets.weighings import open_log, read_log

    log = read_log(open_log(data, answers))
    weighings = [_as_json(each) for each in log.weighings]
    return {"weighings": weighings}, log.remarks + _not_read(log.set_aside)


def _as_json(weighing: "LoggedWeighing") -> dict[str, str | None]:
    return {
        "item": weighing.item,
        "stage": weighing.stage,
        "at": weighing.at.isoformat() if weighing.at else None,
        "mass": str(weighing.mass),
    }
