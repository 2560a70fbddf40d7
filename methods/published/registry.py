"""Every method: each package here that has `METHODS` offers those."""

import pkgutil
from dataclasses import replace
from importlib import import_module

from methods import published
from methods.framework.declaration import Method
from methods.published.epa202 import with_back_half
from methods.shared import operation, spread


def _declared() -> list[Method]:
    packages = (each.name for each in pkgutil.iter_modules(published.__path__) if each.ispkg)
    modules = (import_module(f"{published.__name__}.{name}") for name in packages)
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
