from dataclasses import replace
from typing import Annotated, ClassVar

from methods.framework.declaration import WorkedRun
from methods.published.epa5.inputs import BLANK, FILTER, RINSE, FixedFilterOptions
from methods.published.epa5b.weighing import BLANK_RULES
from methods.schema.inputs import Group
from methods.schema.roles import Role, whole_catch
from methods.schema.section import EMPTY_GROUP
from methods.schema.testfile import Plan, TestFile
from methods.shared.train.run import TrainRun


class Method5BPlan(Plan):
    options: Annotated[FixedFilterOptions, Group("What the rule or permit requires")] = EMPTY_GROUP


class Method5BRun(TrainRun):
    roles: ClassVar[tuple[Role, ...]] = (FILTER, RINSE, replace(BLANK, weighing=BLANK_RULES))
    wholes: ClassVar[tuple[Role, ...]] = whole_catch(*roles)


class Method5BFile(TestFile[Method5BRun], Method5BPlan):
    pass


Method5BWork = WorkedRun[Method5BFile, Method5BRun]
