"""Questions to ask of one test's records. Each answer says what is lacking, and where."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.urls import reverse

from labweights.models import Container
from methods.output.result import RunResult
from projects.models import Source, StackTest
from reports.writeups import dates
from reports.writeups.calibrations import Used
from reports.writeups.dossier import Chapter, Dossier
from reports.writeups.models import Appendix, TestWriteUp
from reports.writeups.tables import joined, runs_named
from runs.models import Run

_MOST_NAMED = 4


@dataclass(frozen=True)
class Evidence:
    """`lacking` says what to enter at `url`. It is empty if nothing is lacking."""

    lacking: str
    url: str


def given(value: object, name: str, url: str) -> Evidence:
    return Evidence("" if value else f"Enter {name}.", url)


def some_of(names: Iterable[str]) -> str:
    listed = list(dict.fromkeys(names))
    more = len(listed) - _MOST_NAMED
    return joined([*listed[:_MOST_NAMED], f"{more} more"] if more > 1 else listed)


def holds(value: Any, path: list[str]) -> bool:
    """Whether there is a value at this path of keys. In a list, every row must have one."""
    if isinstance(value, list):
        return bool(value) and all(holds(row, path) for row in value)
    return value not in (None, "") and (not path or holds(value.get(path[0]), path[1:]))


@dataclass(frozen=True)
class TestRecords:
    dossier: Dossier
    chapter: Chapter
    has_unexplained_checks: bool
    equipment: Callable[[], list[Used]]  # loaded only if asked for, and once for all tests

    @property
    def test(self) -> StackTest:
        return self.chapter.test

    @property
    def writeup(self) -> TestWriteUp:
        return self.chapter.writeup

    @cached_property
    def source(self) -> Source:
        return self.test.source_as_run

    @cached_property
    def samples(self) -> list[Container]:
        return dates.samples_among(self.chapter.containers)

    @cached_property
    def at_test(self) -> str:
        return self.test.get_absolute_url()

    @cached_property
    def at_samples(self) -> str:
        return reverse("samples", args=[self.test.programme_id])

    def in_writeup(self, value: object, name: str) -> Evidence:
        return given(value, name, self.writeup.get_absolute_url())

    def in_source(self, value: object, name: str) -> Evidence:
        """If the source was edited after the test copied it, the link leads to the test's copy."""
        copy, source = self.source, self.test.source
        same = (copy.site, copy.particulars) == (source.site, source.particulars)
        url = copy.edit_url if same else reverse("test-site", args=[self.test.pk])
        return given(value, name, url)

    def or_appended(self, subject: Appendix.Subject, found: Evidence) -> Evidence:
        if not found.lacking:
            return found
        if self.dossier.has_appendix(subject, self.test):
            return Evidence("", f"{self.dossier.writeup.get_absolute_url()}#appendices")
        return Evidence(f"{found.lacking} An appendix can stand in.", found.url)

    def each_run(
        self, what: str, has: Callable[[Run], object], route: str = "run-edit"
    ) -> Evidence:
        runs = self.chapter.runs
        if not runs:
            return Evidence("Add a run.", self.at_test)
        short = [run for run in runs if not has(run)]
        names = runs_named([run.label for run in short]).removeprefix("r")
        lacking = f"R{names} {'lack' if short[1:] else 'lacks'} {what}." if short else ""
        return Evidence(lacking, reverse(route, args=[(short or runs)[0].pk]))

    def each_outcome(self, what: str, has: Callable[[RunResult], object]) -> Evidence:
        if self.chapter.result is None:
            return self.no_results()
        outcomes = {run["id"]: run for run in self.chapter.result["runs"]}
        return self.each_run(what, lambda run: has(outcomes[run.label]), "run")

    def each_sample(self, what: str, has: Callable[[Container], object]) -> Evidence:
        if not self.samples and self.test.method.roles_for(self.test.choices):
            return Evidence("Add the runs' containers.", self.at_test)
        short = some_of(each.label for each in self.samples if not has(each))
        return Evidence(short and f"{what} lacking for {short}.", self.at_samples)

    def dated(self, what: str, days: Callable[[Container], object]) -> Evidence:
        found = self.each_sample(what, days)
        if any(each.weighed_elsewhere and not days(each) for each in self.samples):
            return Evidence(found.lacking, self.dossier.writeup.get_absolute_url())
        return found

    def no_results(self) -> Evidence:
        return Evidence("There are no current results.", self.at_test)
