"""Tools for declaring a method as another one with exceptions."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from methods.framework.checks import Rule
from methods.framework.declaration import WorkedRun
from methods.schema.inputs import Input, When
from methods.schema.section import Section, declared

Pass = Callable[[WorkedRun[Any, Any]], None]
RunRule = Rule[WorkedRun[Any, Any]]


def substituted(passes: Iterable[Pass], own: Mapping[Pass, Pass]) -> tuple[Pass, ...]:
    return tuple(own.get(each, each) for each in passes)


def amended(
    rules: Iterable[RunRule], *, own: Iterable[RunRule], without: Iterable[RunRule] = ()
) -> tuple[RunRule, ...]:
    """One of `own` takes the place of the rule with its id, or else comes last."""
    by_id = {each.id: each for each in (*rules, *own)}
    for each in without:
        del by_id[each.id]
    return tuple(by_id.values())


def only_when(
    applies: Callable[[WorkedRun[Any, Any]], bool], *rules: RunRule
) -> tuple[RunRule, ...]:
    def limited(each: RunRule) -> RunRule:
        return replace(each, examine=lambda work: each.examine(work) if applies(work) else None)

    return tuple(map(limited, rules))


def hidden(section: type[Section], name: str) -> Input:
    """An inherited input that a test file may hold, but that no form asks for."""
    return replace(declared(section)[name], managed=True, help="Not used by this method.")


def offered(section: type[Section], name: str, when: When) -> Input:
    return replace(declared(section)[name], when=when)
