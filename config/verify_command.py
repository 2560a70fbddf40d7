"""`verify`: a signed report in, with no database, home folder or network."""

import argparse
import dataclasses
import json
import logging
import os
import sys
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from core.reading_files import read_within
from reports.pdf.size_limits import LARGEST_CERTIFICATES, LARGEST_REPORT

if TYPE_CHECKING:
    from reports.pdf.signature_check import Certificate, Signature
    from reports.pdf.verifying import Verification

FAILED, UNREADABLE = 1, 2

_LONGEST_LINE = 600


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="REPORT.pdf")
    parser.add_argument(
        "--trust",
        type=Path,
        nargs="+",
        action="extend",
        default=[],
        metavar="CERT",
        help="certificates (PEM or DER) to trust besides the system's roots",
    )
    parser.add_argument(
        "--require-trust", action="store_true", help="fail if the signer is not trusted"
    )
    parser.add_argument("--json", action="store_true", help="print JSON in place of text")


def run(options: argparse.Namespace) -> int:
    """Returns the exit status."""
    from reports.pdf import trust, verifying

    # These log pieces of the file as they are, and tracebacks.
    for library in ("pypdf", "pyhanko", "pyhanko_certvalidator"):
        logging.getLogger(library).setLevel(logging.CRITICAL + 1)
    roots = trust.system_roots()
    for path in options.trust:
        try:
            roots += trust.certificates_in(read_within(path, LARGEST_CERTIFICATES))
        except OSError as error:
            return _refuse(options, f"{path}: {error.strerror}.")
        except ValueError:
            return _refuse(options, f"{path}: This is not a certificate in PEM or DER.")
    try:
        pdf = read_within(options.file, LARGEST_REPORT)
        verification = verifying.verify(pdf, roots, require_trust=options.require_trust)
    except OSError as error:
        return _refuse(options, f"{options.file}: {error.strerror}.")
    except verifying.Unreadable as error:
        return _refuse(options, f"{options.file}: {error}")
    if options.json:
        facts = {"verified": verification.verified, "revocation_checked": False}
        facts |= dataclasses.asdict(verification)
        _print(json.dumps(facts, indent=1, default=datetime.isoformat))
    else:
        _print("\n".join(map(_printable, _lines(verification))))
    return 0 if verification.verified else FAILED


def _refuse(options: argparse.Namespace, message: str) -> int:
    print(_printable(message), file=sys.stderr)
    if options.json:
        _print(json.dumps({"verified": False, "problems": [message]}, indent=1))
    return UNREADABLE


def _print(text: str) -> None:
    try:
        print(text.encode(sys.stdout.encoding, "replace").decode(sys.stdout.encoding), flush=True)
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _printable(line: str) -> str:
    """Text from the PDF must not move the cursor, reverse a line or start one of its own."""
    kept = line if len(line) <= _LONGEST_LINE else f"{line[:_LONGEST_LINE]}…"
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in kept)


def _lines(verification: "Verification") -> Iterator[str]:
    rows = [("Report", verification.number or "unknown")]
    rows += _signature(verification.signature) if verification.signature else []
    rows.append(("Made by", f"engine {verification.made_by or 'unknown'}"))
    rows.append(("Checked by", f"engine {verification.checked_by}"))
    for name, test in verification.tests.items():
        outcome = f"{len(test.differences)} DIFFERENT" if test.differences else "all agree"
        if test.corrected:
            outcome = f"all agree with the engine that made them, {len(test.corrected)} CORRECTED"
        rows.append((name, f"{test.compared} items compared, {outcome}"))
        rows += [("", f"correction: {each}") for each in test.corrections]
        rows += [("", each) for each in test.corrected]
        rows += [("", each) for each in test.differences]
        rows += [("", f"note: {each}") for each in test.notes]
    yield from (f"{label:13} {text}" for label, text in rows)
    yield ""
    if verification.signature is None or not verification.verified:
        yield "NOT VERIFIED"
        yield from (f"  {problem}" for problem in verification.problems)
        return
    yield "VERIFIED: unchanged since signing, and the attached results follow from the readings."
    if corrected := [each for test in verification.tests.values() for each in test.corrected]:
        yield "CORRECTED SINCE: the report is genuine, but Fluebook now gives other results."
        yield from (f"  {each}" for each in corrected if ", verdict: " in each)
    if not verification.signature.certificate.trusted:
        yield "Who signed is NOT established. Ask the firm for its certificate's SHA-256."


def _signature(signature: "Signature") -> Iterator[tuple[str, str]]:
    yield "Signed by", signature.name
    yield "Signed at", f"{signature.claimed_time:%Y-%m-%d %H:%M:%S} UTC, by the signer's clock"
    yield from _certificate("Certificate", signature.certificate)
    if signature.stamp:
        yield "Time stamp", f"{signature.stamp.time:%Y-%m-%d %H:%M:%S} UTC, intact"
        yield from _certificate("Stamped by", signature.stamp.certificate)
    else:
        yield "Time stamp", "none"
    yield "Revocation", "not checked: nothing is fetched"


def _certificate(label: str, certificate: "Certificate") -> Iterator[tuple[str, str]]:
    yield label, certificate.subject
    yield "  Issuer", certificate.issuer
    yield "  SHA-256", certificate.sha256
    yield "  Trust", "trusted" if certificate.trusted else f"NOT TRUSTED: {certificate.distrust}"
