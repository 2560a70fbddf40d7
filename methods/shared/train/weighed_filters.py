"""For checks of a train's sample filters, and of the room that they were weighed in."""

from collections.abc import Callable

from methods.equations.expression import fixed
from methods.framework.checks import Finding, all_of, within
from methods.framework.declaration import AnyWorkedRun
from methods.quantities import kinds
from methods.schema.containers import Container, Weighing
from methods.shared.train.lab_checks import each_container, each_weighing


def each_filter(work: AnyWorkedRun, judge: Callable[[Container], Finding]) -> Finding:
    return each_container(work, lambda container, _: judge(container), [work.method.role("filter")])


def each_filter_weighing(work: AnyWorkedRun, judge: Callable[[Weighing], Finding]) -> Finding:
    return each_weighing(work, judge, [work.method.role("filter")])


def judge_room(weighing: Weighing, heat: tuple[str, str], humidity: tuple[str, str]) -> Finding:
    coolest, warmest = (fixed(limit, kinds.TEMPERATURE) for limit in heat)
    driest, dampest = (fixed(limit, kinds.PERCENT) for limit in humidity)
    return all_of(
        [
            ("Temperature", within(weighing.room_temperature, coolest, warmest)),
            ("Humidity", within(weighing.humidity, driest, dampest)),
        ]
    )
