"""Checks a programme's records for what its report must contain."""

from collections.abc import Collection, Iterator
from fnmatch import fnmatchcase
from functools import cached_property
from typing import assert_never

from django.urls import reverse

from methods.framework.reporting import Checked, Need, Recorded, Topic, Worked, Written
from reports.writeups.calibrations import Used, equipment_used
from reports.writeups.dossier import Chapter, Dossier
from reports.writeups.records import Evidence as Evidence
from reports.writeups.records import TestRecords, given, holds
from reports.writeups.topics import evidence_for


class ProgrammeEvidence:
    """`unexplained` holds the tests that have a failed or missing check with no reason."""

    def __init__(self, dossier: Dossier, unexplained: Collection[int]) -> None:
        self.dossier, self.unexplained = dossier, unexplained
        programme, writeup = dossier.programme, dossier.writeup
        facility, firm = programme.facility, programme.firm
        client, at_writeup = facility.client, writeup.get_absolute_url()
        at_facility = reverse("facility-edit", args=[facility.pk])
        self.general = {
            Topic.FACILITY_ADDRESS: given(facility.address, "the facility's address", at_facility),
            Topic.MAILING_ADDRESS: given(
                facility.mailing_address, "the facility's mailing address", at_facility
            ),
            Topic.OFFICIAL: given(
                facility.official and facility.official_email,
                "the official's name and e-mail address",
                at_facility,
            ),
            Topic.FRS_NUMBER: given(facility.frs_number, "the FRS number", at_facility),
            Topic.CLIENT_CONTACT: given(
                client.address or client.contact,
                "the client's address or telephone",
                reverse("organisation-edit", args=[client.pk]),
            ),
            Topic.FIRM_ADDRESS: given(
                firm.address, "the firm's address", reverse("organisation-edit", args=[firm.pk])
            ),
            Topic.FIRM_CONTACT: given(
                writeup.contact and writeup.contact_telephone and writeup.contact_email,
                "the name, telephone and e-mail address of the firm's contact",
                at_writeup,
            ),
            Topic.PURPOSE: given(
                programme.purpose, "the purpose", reverse("programme-edit", args=[programme.pk])
            ),
            Topic.REGULATION: given(writeup.regulation, "the regulation", at_writeup),
            Topic.CREW: given(writeup.crew, "the test crew", at_writeup),
        }
        self._tests = {
            each.test.pk: TestRecords(
                dossier, each, each.test.pk in unexplained, lambda: self.equipment
            )
            for each in dossier.chapters
        }
        self._known: dict[tuple[int, Need], list[Evidence]] = {}

    @cached_property
    def equipment(self) -> list[Used]:
        return equipment_used(self.dossier)

    def of(self, need: Need, chapters: Collection[Chapter]) -> list[Evidence]:
        if isinstance(need, Topic) and need in self.general:
            return [self.general[need]]
        if not chapters:
            return [Evidence("Add a test.", self.dossier.programme.get_absolute_url())]
        found = []
        for chapter in chapters:
            prefix = f"{chapter.test}: " if len(self._tests) > 1 else ""
            found += [
                Evidence(each.lacking and prefix + each.lacking, each.url)
                for each in self._of_test(chapter.test.pk, need)
            ]
        return found

    def _of_test(self, pk: int, need: Need) -> list[Evidence]:
        if (pk, need) not in self._known:
            self._known[pk, need] = list(_examine(need, self._tests[pk]))
        return self._known[pk, need]


def _examine(need: Need, records: TestRecords) -> Iterator[Evidence]:
    match need:
        case Topic():
            yield from evidence_for(need, records)
        case Written():
            yield records.in_writeup(records.writeup.details.get(need.key), f"“{need.label}”")
        case Recorded():
            yield records.each_run(need.label, lambda run: holds(run.sheet, need.key.split(".")))
        case Worked():
            yield records.each_outcome(
                f"a result for {need.label}",
                lambda run: any(fnmatchcase(name, need.name) for name in run["results"]),
            )
        case Checked():
            yield records.each_outcome(
                need.label,
                lambda run: any(
                    each["id"] == need.check and each["status"] != "missing"
                    for each in run["checks"]
                ),
            )
        case _:
            assert_never(need)
