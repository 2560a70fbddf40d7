from dataclasses import replace
from typing import Annotated, ClassVar

from fluebook.methods.declaration import Work
from fluebook.methods.epa5.inputs import BLANK, FILTER, RINSE, FixedFilterOptions
from fluebook.methods.epa5b.weighing import BLANK_RULES
from fluebook.methods.inputs import Group
from fluebook.methods.roles import Role
from fluebook.methods.section import EMPTY_GROUP
from fluebook.methods.testfile import Plan, TestFile
from fluebook.methods.train.run import TrainRun


class Method5BPlan(Plan):
    options: Annotated[FixedFilterOptions, Group("What the rule or permit requires")] = EMPTY_GROUP


class Method5BRun(TrainRun):
    roles: ClassVar[tuple[Role, ...]] = (FILTER, RINSE, replace(BLANK, weighing=BLANK_RULES))


class Method5BFile(TestFile[Method5BRun], Method5BPlan):
    pass


Method5BWork = Work[Method5BFile, Method5BRun]
