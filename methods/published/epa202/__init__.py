"""EPA Method 202: condensable PM, caught behind the filter of another method's train."""

from dataclasses import replace

from methods.framework.declaration import Method
from methods.published.epa202.catch import work_condensables
from methods.published.epa202.checks import rules_with_back_half
from methods.published.epa202.inputs import sections_with_back_half
from methods.schema.results import FRACTIONS, emission_results


def with_back_half(method: Method) -> Method:
    """The same method, which also offers `options.back_half`."""
    totals = [f"total_{fraction}" for fraction in method.fractions]
    file, plan, run = sections_with_back_half(method)
    emissions = {name: rows for name, rows in method.results.items() if name in FRACTIONS.values()}
    return replace(
        method,
        file=file,
        plan=plan,
        run=run,
        fractions=(*method.fractions, "cpm", *totals),
        passes=(*method.passes, work_condensables),
        rules=rules_with_back_half(method),
        results={
            **emissions,
            **emission_results("cpm", *totals),
            "Condensable and total catch": [
                "cpm_inorganic_gain",
                "cpm_inorganic_ammonium",
                "cpm_organic_gain",
                "cpm_blank_correction",
                "cpm_mass",
                *(f"{total}_mass" for total in totals),
            ],
            **method.results,
        },
    )
