"""Imports the names in `old_names`."""

import functools
import inspect
import pkgutil
import sys
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import CodeType, ModuleType
from typing import Any

from fluebook import old_names, packages

_restored: set[str] = set()


def present_name(old: str) -> str | None:
    """Of a module. None if it is not among those that have left `fluebook`."""
    top, *parts = old.split(".")
    if top != "fluebook" or not parts:
        return None
    for length in range(len(parts), 0, -1):
        if moved := old_names.MODULES.get(".".join(parts[:length])):
            return ".".join([moved, *parts[length:]])
    return ".".join(parts) if parts[0] in packages.PACKAGES else None


class OldNameFinder(MetaPathFinder):
    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if (name := present_name(fullname)) is None:
            return None
        packages.load(name.partition(".")[0])
        if (present := find_spec(name)) is None:
            return None
        spec = ModuleSpec(fullname, _AliasLoader(present), origin=present.origin)
        spec.submodule_search_locations = present.submodule_search_locations
        return spec


class _AliasLoader(Loader):
    def __init__(self, present: ModuleSpec) -> None:
        self._present = present

    def exec_module(self, module: ModuleType) -> None:
        # Python returns whatever is in `sys.modules` once this is done.
        sys.modules[module.__name__] = present = import_module(self._present.name)
        _offer_old_contents(module.__name__, present)
        _restore_arguments(present)
        _restore_attributes()

    def get_code(self, fullname: str) -> CodeType | None:
        """For `python -m`."""
        loader: Any = self._present.loader
        code: CodeType | None = loader.get_code(self._present.name)
        return code


def _offer_old_contents(old: str, module: ModuleType) -> None:
    """Gives a module its renamed members, and a package the modules that have left it."""
    members = old_names.MEMBERS.get(module.__name__, {})

    def find(name: str) -> Any:
        if name in members:
            found = pkgutil.resolve_name(members[name])
            _restore_attributes()
            return found
        if f"{old}.{name}".removeprefix("fluebook.") in old_names.MODULES:
            return import_module(f"{old}.{name}")
        raise AttributeError(f"module {old!r} has no attribute {name!r}")

    vars(module).setdefault("__getattr__", find)


def _restore_arguments(module: ModuleType) -> None:
    for place, renamed in old_names.ARGUMENTS.items():
        if f"{module.__name__}.".startswith(f"{place}."):
            for name, function in inspect.getmembers(module, inspect.isfunction):
                takes = inspect.signature(function).parameters.keys() & renamed.values()
                if takes and function.__module__ == module.__name__ and not name.startswith("_"):
                    setattr(module, name, _taking_old_keywords(function, renamed))


def _restore_attributes() -> None:
    """In every module now loaded, since a program can get an object without importing its class."""
    for place, renamed in old_names.ATTRIBUTES.items():
        module, _, name = place.partition(":")
        if place not in _restored and (owner := getattr(sys.modules.get(module), name, None)):
            _restored.add(place)
            for old, present in renamed.items():
                setattr(owner, old, _forwarding_to(present))
            owner.__init__ = _taking_old_keywords(owner.__init__, renamed)


def _forwarding_to(name: str) -> property:
    return property(lambda self: getattr(self, name), lambda self, new: setattr(self, name, new))


def _taking_old_keywords(
    function: Callable[..., Any], renamed: Mapping[str, str]
) -> Callable[..., Any]:
    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        kept = {name: value for name, value in keywords.items() if name not in renamed}
        # The old name wins, because `dataclasses.replace` passes the present one as well.
        given = {renamed[name]: value for name, value in keywords.items() if name in renamed}
        return function(*arguments, **kept | given)

    return call
