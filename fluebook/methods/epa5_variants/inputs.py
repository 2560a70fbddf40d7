from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

from fluebook.methods.epa5.inputs import Options
from fluebook.methods.errors import Problem
from fluebook.methods.expression import Reading
from fluebook.methods.inputs import Input, When
from fluebook.methods.section import ABSENT, Section, declared


def hidden(section: type[Section], name: str) -> Input:
    """An inherited input that a test file may hold, but that no form asks for."""
    return replace(declared(section)[name], managed=True, help="Not used by this method.")


def offered(section: type[Section], name: str, when: When) -> Input:
    return replace(declared(section)[name], when=when)


class FixedFilterOptions(Options):
    filter_set_point: Annotated[Reading, hidden(Options, "filter_set_point")] = ABSENT

    def contradictions(self) -> Iterator[Problem]:
        if self.filter_set_point.known:
            yield Problem(("filter_set_point",), "This method sets its own filter temperature.")
