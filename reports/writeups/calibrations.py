"""The calibrations behind the equipment and balances that a programme's runs used."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property

from equipment.models import POST_TEST_FACTOR, Calibration, Item
from equipment.presenting import lay_out
from equipment.standing import checks_of
from labweights.controls import calibration_fault
from labweights.models import Calibration as BalanceCalibration
from labweights.models import Session
from methods.output.document import Json
from methods.output.result import Block
from methods.quantities.kinds import System
from methods.schema.equipment import SORTS
from reports.pdf.content_types import AppendedFile
from reports.writeups.dossier import Dossier
from reports.writeups.files import copies_of
from reports.writeups.models import CertificateCopy
from reports.writeups.tables import facts, span_of, table
from runs.models import Run


@dataclass(frozen=True)
class Used:
    """An item on a run's sheet. `worksheets` is empty if its calibration is not registered."""

    run: Run
    name: str
    worksheets: list[Calibration]
    system: System


def equipment_used(dossier: Dossier) -> list[Used]:
    named = [
        (run, record, chapter.system)
        for chapter in dossier.chapters
        for run in chapter.runs
        for record in run.sheet.get("equipment", [])
    ]
    items = Item.with_archived.filter(
        firm=dossier.programme.firm_id, code__in={record["id"] for _, record, _ in named}
    )
    register = {
        (item.sort, item.code): item
        for item in items.select_related("firm").prefetch_related("calibrations__certificates")
    }
    return [
        Used(
            run,
            f"{SORTS[record['type']]} {record['id']}",
            _worksheets(register.get((record["type"], record["id"])), record),
            system,
        )
        for run, record, system in named
    ]


def _worksheets(item: Item | None, record: Json) -> list[Calibration]:
    """Matches on date and values too, since imported equipment may share an ID with ours."""
    copied = {each["input"]: each["value"] for each in record.get("copied", [])}

    def made(day_key: str, values: Json, stage: str = "") -> list[Calibration]:
        alike = [
            each
            for each in (item.calibrations.all() if item else ())
            if str(each.day) == record.get(day_key)
            and stage in ("", each.worksheet.stage)
            and all(values.get(key, value) == value for key, value in each.factors.items())
        ]
        return sorted(alike, key=lambda each: (not each.void_reason, each.pk))[-1:]

    found = made("calibrated", copied, "calibration")
    if not found:
        return []
    # The first post-test check is always listed, even if the sheet did not use its factor.
    day = date.fromisoformat(record["chosen_for"])
    after = [c for c in checks_of(found[0]) if POST_TEST_FACTOR in c.factors and c.day >= day]
    post = copied.get(POST_TEST_FACTOR)
    chosen = made("post_checked", {POST_TEST_FACTOR: post, "meter_factor": post} if post else {})
    field = made("field_checked", copied, "field")
    return list(dict.fromkeys([*found, *field, *after[:1], *(c for c in chosen if c not in field)]))


def _calibration_of(session: Session) -> BalanceCalibration | None:
    return session.balance.calibration_on(session.day) if session.balance else None


class Calibrations:
    def __init__(self, dossier: Dossier) -> None:
        self._sessions, self._used = dossier.sessions, equipment_used(dossier)
        self._worksheets = {sheet: used.system for used in self._used for sheet in used.worksheets}

    @cached_property
    def _certificates(self) -> dict[str, str]:
        """Titles, by storage key."""
        of_items = {
            certificate.key: f"Certificate of {sheet.item}, {sheet.day}"
            for sheet in self._worksheets
            for certificate in sheet.certificates.all()
        }
        return of_items | {
            each.file_key: f"Certificate of {session.balance}, {each.day}"
            for session in self._sessions
            if (each := _calibration_of(session)) and each.file_key
        }

    @cached_property
    def _copies(self) -> dict[str, CertificateCopy]:
        return copies_of(self._certificates)

    def appendices(self) -> list[AppendedFile]:
        return [
            {
                "title": self._certificates[key],
                "kind": copy.kind,
                "sha256": copy.sha256,
                "pages": copy.pages,
            }
            for key, copy in self._copies.items()
            if copy.sha256
        ]

    def unappended(self) -> list[str]:
        return [
            f"{self._certificates[key]}: {copy.problem}"
            for key, copy in self._copies.items()
            if copy.problem
        ]

    def tables(self) -> list[Block]:
        sheets = [block for each in self._worksheets.items() for block in self._worksheet(*each)]
        unknown = ", ".join(dict.fromkeys(each.name for each in self._used if not each.worksheets))
        absent = facts(("No calibration in the firm's register matches", unknown))
        if absent:
            sheets.append({"title": "Other equipment", "items": absent})
        return sheets + self._balances()

    def _certificate(self, key: str, name: str) -> str:
        return f"{name} ({'appended' if self._copies[key].sha256 else 'not appended'})"

    def _worksheet(self, sheet: Calibration, system: System) -> Iterator[Block]:
        shown, procedure, code = lay_out(sheet, system), sheet.worksheet, sheet.item.code
        certificates = (self._certificate(each.key, each.name) for each in sheet.certificates.all())
        yield {
            "title": f"{sheet.item}: {str(sheet).lower()}",
            "items": facts(
                ("Voided", sheet.void_reason),
                ("Make, model and serial number", sheet.item.description),
                ("Procedure", ", ".join(filter(None, (procedure.title, procedure.clause)))),
                ("Result", "Passed" if sheet.passed else "Failed"),
                ("Good until", sheet.passed and not sheet.void_reason and sheet.due),
                ("Note", sheet.note),
                ("Certificate", "; ".join(certificates)),
            ),
        }
        for block in shown["blocks"]:
            yield block | {"title": f"{code}, {sheet.day}: {block['title'] or 'Readings'}"}
        if results := facts(*((each["step"].label, each["figure"]) for each in shown["steps"])):
            yield {"title": f"{code}, {sheet.day}: Results", "items": results}
        yield from table(
            f"{code}, {sheet.day}: Checks",
            ("Check", "Clause", "Found", "Limit", "Result"),
            (
                [check[name] for name in ("title", "clause", "observed", "limit", "status")]
                for check in shown["checks"]
            ),
        )

    def _balances(self) -> list[Block]:
        days: dict[tuple[str, ...], list[date]] = {}
        for session in self._sessions:
            name = session.balance.code if session.balance else "Not named"
            row = (name, *self._standing_of(session), calibration_fault(session))
            days.setdefault(row, []).append(session.day)
        return table(
            "Laboratory balances",
            ("Balance", "Used", "Calibrated", "Good until", "Certificate", "Fault"),
            ((name, span_of(used), *rest) for (name, *rest), used in days.items()),
        )

    def _standing_of(self, session: Session) -> tuple[str, ...]:
        if each := _calibration_of(session):
            file = each.file_key and self._certificate(each.file_key, each.file_name)
            return str(each.day), str(each.due), "; ".join(filter(None, (each.certificate, file)))
        typed = (session.conditions.get(key) for key in ("balance_calibrated", "balance_due"))
        zone = session.lab.zone
        days = (at and str(datetime.fromisoformat(at).astimezone(zone).date()) for at in typed)
        return *(day or "" for day in days), ""
