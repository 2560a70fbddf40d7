"""An invented method: Method 5's train, with the filter's soot read by a photometer."""

from dataclasses import replace
from typing import Annotated

from methods.equations.expression import Reading, fixed
from methods.framework.checks import rule, within
from methods.framework.instruments import Instrument, Instruments
from methods.framework.scheme import Scheme, always
from methods.published import epa5
from methods.published.epa5.inputs import Method5Plan, Method5Run
from methods.quantities import kinds
from methods.schema.inputs import Measure
from methods.schema.plan_inputs import IsokineticInputs
from methods.schema.results import declare_fraction, emission_results
from methods.schema.section import ABSENT
from methods.schema.testfile import TestFile
from methods.shared.emissions import work_emissions

SOOT = declare_fraction("pm_soot", "Soot")
SHORTEST_RUN = fixed("96 min", kinds.TIME, "θm", "Shortest run that the method allows")
BAND = (fixed("95 %", kinds.PERCENT), fixed("105 %", kinds.PERCENT))


class SootRun(Method5Run):
    soot_share: Annotated[
        Reading, Measure("Soot in the catch", "fs", kinds.PERCENT, ("0 %", "100 %"))
    ] = ABSENT


class SootFile(TestFile[SootRun], Method5Plan):
    pass


def work_soot(work):
    mass = work["pm_mass"] * work.run.soot_share
    work.worksheet.step(f"{SOOT}_mass", "Soot mass", "ms", kinds.CATCH, mass, "Toy Eq. 1")
    work_emissions(work, SOOT, o2=work.run.gas.o2, co2=work.run.gas.co2, clause="Toy Eq. 2")


@rule("Photometer's range", "Toy §1", "fail", "At most 80 % soot.", fractions=(SOOT,))
def photometer_range(work):
    return within(work.run.soot_share, high=fixed("80 %", kinds.PERCENT))


METHODS = (
    replace(
        epa5.METHOD,
        id="toy-soot",
        title="Toy soot method",
        family="Invented",
        citation="An invented text",
        file=SootFile,
        run=SootRun,
        fractions=("pm", SOOT),
        passes=(*epa5.METHOD.passes, work_soot),
        rules=(*epa5.METHOD.rules, photometer_range),
        results=emission_results(SOOT) | epa5.METHOD.results,
        scheme=always(Scheme(inputs=IsokineticInputs, shortest_run=SHORTEST_RUN, run_band=BAND)),
        instruments=Instruments(
            own={"soot_share": Instrument("photometer", "Soot photometer", "30 %", "Toy §2")}
        ),
        takes_back_half=False,
    ),
)
