"""Species that a lab finds in the diluted sample, restated for the stack."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from methods.equations.expression import Expr, Step, greatest, needs_of, positive
from methods.framework.checks import Finding, lacking, listed, rule
from methods.published.dilution import measures
from methods.published.dilution.inputs import Species
from methods.published.dilution.run import ProtocolWork
from methods.quantities import kinds
from methods.shared.emissions import gas_per_heat_input

RESULTS = {
    "Species in the stack, wet": ["species_*_concentration_wet"],
    "Species in the stack, dry": ["species_*_concentration"],
    "Species per heat input": ["species_*_per_heat_input"],
    "Species as a share of PM2.5": ["species_*_share"],
}


def slugs_of(names: Iterable[str]) -> dict[str, str]:
    """Names that would share a slug, as Co and CO would, are numbered from the second on."""
    slugs, uses = {}, Counter[str]()
    for name in dict.fromkeys(names):
        plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        stem = "-".join(re.findall("[a-z0-9]+", plain.lower())) or "unnamed"
        uses[stem] += 1
        slugs[name] = stem if uses[stem] == 1 else f"{stem}--{uses[stem]}"
    return slugs


def work_species(work: ProtocolWork) -> None:
    rows = [(each.run.id, species) for each in work.series for species in each.run.species]
    slugs = slugs_of(species.name for _, species in rows)
    undetected: dict[str, list[str]] = {}
    for run_id, species in rows:
        if species.below_detection:
            undetected.setdefault(species.name, []).append(run_id)
    for species in work.run.species:
        # One label heads a row of all the runs and their average, so it names the runs it means.
        label = species.name
        if runs := undetected.get(species.name):
            label += f" (at detection limit in run{'s' * (len(runs) > 1)} {', '.join(runs)})"
        _work_one(work, species, slugs[species.name], label)


def _counted_mass(species: Species) -> Expr:
    if species.detected == "no" and not species.mass.less_than:
        return species.detection_limit
    limit = species.detection_limit
    return greatest(species.mass, limit) if limit.known else species.mass


def _work_one(work: ProtocolWork, species: Species, slug: str, label: str) -> None:
    def step(form: str, said: str, symbol: str, kind: kinds.Kind, definition: Expr) -> Step:
        name = f"species_{slug}_{form}"
        return work.worksheet.step(name, f"{label}, {said}", symbol, kind, definition)

    mass = step("mass", "mass", "mi", measures.MICROGRAMS, _counted_mass(species))
    wet = work["dilution_factor"] * mass / species.volume.otherwise(work["filter_volume"])
    wet = step("concentration_wet", "wet", "Cw,i", measures.SPECIES_CONCENTRATION, wet)
    dry = wet / (1 - work["moisture"])
    dry = step("concentration", "dry", "Cs,i", measures.SPECIES_CONCENTRATION, dry)
    gas = gas_per_heat_input(work, o2=work.run.gas.o2, co2=work.run.gas.co2)
    heat_input = work.run.process.heat_input
    if gas is not None or heat_input.known:
        factor = wet * work["wet_flow"] / heat_input if gas is None else dry * gas
        step("per_heat_input", "per heat input", "Eh,i", kinds.PER_HEAT_INPUT, factor)
    share = wet / positive(work["total_pm25_concentration_wet"], "PM2.5 above zero")
    step("share", "share", "fi", measures.SPECIES_SHARE, share)


@rule(
    "Species below detection",
    "Fluebook",
    "warn",
    "A species that is not detected is counted at its detection limit, and named here.",
)
def species_detection(work: ProtocolWork) -> Finding | None:
    if not work.run.species:
        return None
    if below := [each.name for each in work.run.species if each.below_detection]:
        detail = f"These are upper bounds: {listed(below)}."
        return Finding(False, (f"{len(below)} not detected",), detail=detail)
    needs = needs_of(each.mass for each in work.run.species)
    return lacking(*needs) if needs else Finding(True, ("all detected",))
