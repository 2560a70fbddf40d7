"""How two descriptions of a source differ, in words."""

from django.utils.text import capfirst

from projects.models import Source, StackTest
from projects.requirements import requirements_in_words, share_of
from projects.site_data import SOURCE_FACTS, site_in_words

Difference = tuple[str, str, str]


def source_in_words(source: Source) -> dict[str, str]:
    facts = {
        str(capfirst(Source._meta.get_field(name).verbose_name)): getattr(source, name)  # type: ignore[union-attr]
        for name in SOURCE_FACTS
    }
    return dict(site_in_words(source.site)) | facts


def differences(before: dict[str, str], after: dict[str, str]) -> list[Difference]:
    every = ((label, before.get(label, ""), after.get(label, "")) for label in before | after)
    return [each for each in every if each[1] != each[2]]


def differences_from_source(test: StackTest) -> list[Difference]:
    """Each with the test's value, and then the one that its source or facility has today."""

    def of_facility(particulars: dict[str, str]) -> dict[str, str]:
        return {"Facility": particulars["facility"], "Time zone": particulars["timezone"]}

    return differences(
        source_in_words(test.source_as_run) | of_facility(test.particulars),
        source_in_words(test.source) | of_facility(test.programme.facility.particulars),
    )


def limits_unlike_source(test: StackTest) -> list[Difference]:
    """Empty if the source keeps none that this test could take."""
    kept = share_of(test.method, test.source.requirements)
    return (
        differences(requirements_in_words(test.plan), requirements_in_words(kept)) if kept else []
    )
