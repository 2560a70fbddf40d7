"""The `fluebook` command. Imports wait until a subcommand needs them, so `calc` needs no Django."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

from config import read_commands, verify_command
from methods import __version__

BAD_INPUT = 2

_BACKUP_COMMANDS = ("backup", "restore")


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"“{text}” is not a port from 0 to 65535")
    return int(text)


def _parser() -> tuple[argparse.ArgumentParser, set[str]]:
    parser = argparse.ArgumentParser(
        prog="fluebook",
        description="Particulate stack tests, from field sheet to signed report.",
        epilog="Any other command goes to Django; `fluebook help` lists those.",
    )
    parser.add_argument("--version", action="version", version=f"fluebook {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    serve = commands.add_parser("serve", help="migrate, then serve the site with its own worker")
    serve.add_argument("--no-worker", action="store_true", help="workers are started separately")
    demo = commands.add_parser("demo", help="serve a demonstration firm")
    for command in (serve, demo):
        command.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
        command.add_argument("--port", type=_port, default=8000, help="default: %(default)s")

    worker = commands.add_parser("worker", help="calculate and render reports")
    worker.add_argument("--concurrency", type=int, default=2, help="default: %(default)s")
    worker.add_argument("--only", choices=("quick", "slow"), help="slow: PDFs, imports and mail")
    worker.add_argument("--embedded", action="store_true", help=argparse.SUPPRESS)
    commands.add_parser("beat", help="have workers look for lost jobs at intervals")

    backup = commands.add_parser("backup", help="write database, files and keys to a new file")
    restore = commands.add_parser("restore", help="fill an empty installation from a backup")
    restore.add_argument("--check", action="store_true", help="only see that the backup is whole")
    for command in (backup, restore):
        command.add_argument("file", type=Path, metavar="FILE")

    calc = commands.add_parser("calc", help="calculate a test file")
    shape = calc.add_mutually_exclusive_group()
    shape.add_argument("--json", action="store_true", help="print JSON in place of tables")
    shape.add_argument("--csv", action="store_true", help="print CSV in place of tables")
    calc.add_argument("--working", action="store_true", help="include every equation")
    calc.add_argument("--uncertainty", action="store_true", help="include uncertainties")
    calc.add_argument("--tolerances", type=Path, metavar="FILE", help="JSON; implies --uncertainty")
    report = commands.add_parser("report", help="write a test file's unsigned draft report")
    report.add_argument("-o", "--output", type=Path, required=True, metavar="OUT.pdf")
    report.add_argument("--paper", choices=("letter", "a4"), help="default: letter for US units")
    workbook = commands.add_parser("workbook", help="write a test file's Excel workbook")
    workbook.add_argument("-o", "--output", type=Path, required=True, metavar="OUT.xlsx")
    for command in (calc, report, workbook):
        command.add_argument("file", type=Path, metavar="FILE")
        command.add_argument("--units", choices=("us", "metric"), help="for display only")
    read_commands.add_arguments(commands.add_parser("read", help="show what a table holds"))
    verify_command.add_arguments(commands.add_parser("verify", help="check a signed report"))
    return parser, set(commands.choices)


def main(argv: Sequence[str] | None = None) -> None:
    arguments = list(sys.argv[1:] if argv is None else argv)
    warnings.filterwarnings("ignore", "DSA is deprecated")  # raised by importing pyHanko
    parser, own_commands = _parser()
    if arguments and arguments[0] not in own_commands and not arguments[0].startswith("-"):
        _with_settings(arguments, None)
        return
    options = parser.parse_args(arguments)
    if options.command in ("calc", "report", "workbook"):
        from config import file_commands

        try:
            file_commands.run(options)
        except file_commands.Refusal as refusal:
            parser.exit(BAD_INPUT, f"{refusal}\n")
    elif options.command == "verify":
        if status := verify_command.run(options):
            parser.exit(status)
    elif options.command == "read":
        if refusal_text := read_commands.run(options):
            parser.exit(BAD_INPUT, refusal_text)
    else:
        _with_settings(arguments, options)


def _with_settings(arguments: list[str], options: argparse.Namespace | None) -> None:
    import django
    from django.core.exceptions import ImproperlyConfigured

    from config.environment import default_home

    os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
    if arguments[0] == "demo" and not os.environ.get("FLUEBOOK_HOME"):
        os.environ["FLUEBOOK_HOME"] = str(default_home("fluebook-demo"))
    try:
        django.setup()
        _run(arguments, options)
    except ImproperlyConfigured as error:
        print(f"fluebook: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT if arguments[0] in _BACKUP_COMMANDS else 1)


def _run(arguments: list[str], options: argparse.Namespace | None) -> None:
    from django.core.management import execute_from_command_line

    from config import backup_commands, processes
    from config.backups import keys
    from config.home_lock import holding_home
    from core.history import acting_as

    if options is None:
        with acting_as(f"command {arguments[0]}"):
            execute_from_command_line(["fluebook", *arguments])
    elif options.command in _BACKUP_COMMANDS:
        if status := backup_commands.run(options):
            sys.exit(status)
    else:
        with holding_home():
            if options.command == "worker" and not options.embedded:
                keys.agree_with_database()
            processes.run(options)
