"""Every method: each package here that has `METHODS` offers those."""

import pkgutil
from dataclasses import replace
from importlib import import_module

import fluebook.methods
from fluebook.methods import operation, spread
from fluebook.methods.declaration import Method
from fluebook.methods.epa202 import with_back_half


def _declared() -> list[Method]:
    packages = (each.name for each in pkgutil.iter_modules(fluebook.methods.__path__) if each.ispkg)
    # That package holds no method, and itself imports the engine.
    names = (name for name in packages if name != "uncertainty")
    modules = (import_module(f"fluebook.methods.{name}") for name in names)
    return [method for module in modules for method in getattr(module, "METHODS", ())]


def _with_permit_terms(method: Method) -> Method:
    """What a permit can ask of a test, whatever its method."""
    return replace(
        method,
        passes=(*method.passes, operation.work_load),
        rules=(*method.rules, *operation.RULES),
        results={**method.results, **operation.RESULTS},
        summary_passes=(*method.summary_passes, spread.work_deviations),
        summary_rules=(*method.summary_rules, *[spread.run_spread] * bool(method.limitable)),
    )


METHODS: dict[str, Method] = {
    method.id: _with_permit_terms(with_back_half(method) if method.takes_back_half else method)
    for method in _declared()
}
