"""Method 5D §12.5: over several sites, each run counts by the volume that it sampled."""

from fluebook.methods.declaration import each_run
from fluebook.methods.epa5d.inputs import Method5DSummary
from fluebook.methods.expression import total
from fluebook.methods.results import LIMITABLE
from fluebook.methods.worksheet import names_in

_RATE_NOTE = (
    "Method 5D weights only the concentration by sample volume. Results per heat input are "
    "weighted alike; the average mass rate is the plain mean of the runs."
)


def work_weighted_averages(summary: Method5DSummary) -> None:
    used = summary.used["pm"]
    if summary.test.options.site_count.equals(1) or not used:
        return
    summary.sheet.departs(_RATE_NOTE)
    volumes = each_run(used, "sample_volume")
    for name in names_in((work.sheet for work in used), ["pm_concentration*", "pm_per_heat_input"]):
        if name == "pm_concentration":
            masses = total(each_run(used, "pm_mass"), "mn")
        else:
            pairs = zip(each_run(used, name), volumes, strict=True)
            masses = total([value * volume for value, volume in pairs], "C × Vm(std)")
        label, kind = LIMITABLE[name]
        summary.sheet.step(
            name,
            f"{label}, average by volume",
            "Cavg",
            kind,
            masses / total(volumes, "Vm(std)"),
            "Method 5D Eq. 5D-4",
        )
