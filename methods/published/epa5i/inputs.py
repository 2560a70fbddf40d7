from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, ClassVar

from methods.framework.declaration import WorkedRun
from methods.published.epa5 import inputs as epa5
from methods.schema.errors import Problem
from methods.schema.inputs import Text
from methods.schema.roles import Role, whole_catch
from methods.schema.section import ABSENT
from methods.schema.testfile import TestFile
from methods.shared.train.run import TrainRun

FILTER = replace(epa5.FILTER, label="Filter assembly")
FIELD_BLANK = replace(
    epa5.BLANK, key="field_acetone_blank", label="Field acetone blank", symbol="maf", optional=True
)
BIAS_FILTER = Role(
    "bias_blank_filter", "Bias blank filter", "mbf", "filter", blank=True, optional=True
)
BIAS_RINSE = Role(
    "bias_blank_rinse", "Bias blank rinse", "mbr", "beaker", blank=True, optional=True
)


class Method5IRun(TrainRun):
    """One train of a pair."""

    roles: ClassVar[tuple[Role, ...]] = (
        FILTER,
        epa5.RINSE,
        epa5.BLANK,
        FIELD_BLANK,
        BIAS_FILTER,
        BIAS_RINSE,
    )
    wholes: ClassVar[tuple[Role, ...]] = whole_catch(*roles)[:1]  # no blank is subtracted

    pair: Annotated[
        str, Text("Pair", longest=20, help="The same for the two trains that sampled together.")
    ] = ABSENT


class Method5IFile(TestFile[Method5IRun], epa5.Method5Plan):
    def contradictions(self) -> Iterator[Problem]:
        yield from super().contradictions()
        trains: Counter[str] = Counter()
        for index, run in enumerate(self.runs):
            trains[run.pair] += 1
            if run.pair and trains[run.pair] > 2:
                yield Problem(("runs", index, "pair"), f"Pair “{run.pair}” already has two trains.")


Method5IWork = WorkedRun[Method5IFile, Method5IRun]
