"""A test's guidance as plain data, which a page can work with no network."""

from methods.engine import calculate
from methods.guidance.figures import Figure, figures_for
from methods.guidance.formulas import Formulas, Json, describe_boxes
from methods.quantities.kinds import System
from methods.schema.section import declared


def guidance_for(test_file: Json, system: System) -> Json | None:
    """None for a method with no point readings. The file's own runs are ignored."""
    work = calculate(test_file | {"runs": [{"id": "1"}]}).runs[0].work
    if "points" not in declared(work.method.run):
        return None
    formulas = Formulas(work.method.run)
    figures = list(figures_for(work, formulas))
    for figure in figures:
        formulas.let(figure.key, figure.definition)
    return {
        "formulas": formulas.trees,
        "boxes": describe_boxes(formulas.boxes | formulas.assumed),
        "figures": [_describe(figure, system) for figure in figures],
        "assumed": [
            {
                "name": name,
                "label": spec.label,
                "help": spec.help,
                "unit": spec.kind.label(system),
            }
            for name, spec in formulas.assumed.items()
        ],
    }


def _describe(figure: Figure, system: System) -> Json:
    return {
        "key": figure.key,
        "label": figure.label,
        "unit": figure.kind.label(system),
        "scale": float(figure.kind.unit(system).scale),
        "band": figure.band and [float(limit.value or 0) for limit in figure.band],
        "remedies": figure.remedies,
        "running": figure.running,
        "metered": figure.metered,
    }
