"""The facts of a job and of a source, as a report lists them."""

from collections.abc import Sequence

from labweights.models import Container
from methods.output.result import Fact
from methods.schema.site import FUELS
from projects.models import Source
from reports.writeups.dossier import Chapter, Dossier, weighings_of
from reports.writeups.tables import facts


def labs_that_weighed(containers: Sequence[Container]) -> list[str]:
    return sorted({each.lab.name for each in containers if weighings_of(each)})


def weighed_elsewhere(containers: Sequence[Container]) -> list[str]:
    return sorted(each.label for each in containers if each.weighed_elsewhere)


def fuel_of(source: Source) -> str:
    fuel = source.site.get("fuel", {})
    chosen = [each["type"] for each in fuel.get("mix", [fuel]) if "type" in each]
    return source.fuel or ", ".join(FUELS[each][0] for each in chosen)


def job_facts(dossier: Dossier) -> list[Fact]:
    facility, writeup = dossier.programme.facility, dossier.writeup
    contact = (writeup.contact, writeup.contact_telephone, writeup.contact_email)
    labs = sorted({each.lab for each in dossier.sessions}, key=lambda lab: (lab.name, lab.pk))
    return facts(
        ("Facility's mailing address", facility.mailing_address),
        ("Responsible official", _listed(facility.official, facility.official_email)),
        ("FRS number", facility.frs_number),
        ("Regulation", writeup.regulation),
        ("Agency", writeup.agency),
        ("Test crew", writeup.crew),
        ("Observers", writeup.observers),
        ("Contact at the testing firm", _listed(*contact)),
        *(("Laboratory", _listed(lab.name, lab.address)) for lab in labs),
        ("Outside laboratory", writeup.outside_lab),
        ("Weighed elsewhere", _outside_results(dossier)),
    )


def _outside_results(dossier: Dossier) -> str:
    outside = len(weighed_elsewhere(dossier.containers))
    if not outside:
        return ""
    unnamed = "" if dossier.writeup.outside_lab else ", by a laboratory that is not named"
    return f"{outside} of {len(dossier.containers)} containers{unnamed}"


def _listed(*parts: str) -> str:
    return ", ".join(filter(None, parts))


def source_facts(chapter: Chapter) -> list[Fact]:
    source, writeup = chapter.test.source_as_run, chapter.writeup
    return facts(
        ("Unit ID", source.unit_id),
        ("Source classification code", source.scc),
        ("Fuel", fuel_of(source)),
        ("Control devices", source.controls),
        ("Permitted rate", source.permitted_rate),
        ("Operating rate", writeup.operating_rate),
        ("Operating conditions", writeup.operation),
    )
