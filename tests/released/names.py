"""The names that a release offered to programs: `python -m tests.released.names CHECKOUT`."""

import ast
import inspect
import json
import sys
from importlib import import_module
from pathlib import Path

from fluebook import old_names
from fluebook.packages import PACKAGES


def listed(checkout):
    """By module, each public name with its arguments, or with its members if it is a class."""
    folders = [checkout / name for name in ("fluebook", *PACKAGES)]
    files = sorted(file for folder in folders for file in folder.rglob("*.py"))
    names = {}
    for file in files:
        parts = file.relative_to(checkout).with_suffix("").parts
        parts = parts if parts[0] == "fluebook" else ("fluebook", *parts)
        if parts[-1] != "__main__":
            names[".".join(parts).removesuffix(".__init__")] = _defined(ast.parse(file.read_text()))
    return names


def _defined(parent):
    names = {}
    for node in parent.body:
        match node:
            case ast.FunctionDef(name=name, args=given):
                names[name] = [each.arg for each in (*given.args, *given.kwonlyargs)]
            case ast.ClassDef(name=name):
                names[name] = _defined(node)
            case ast.Assign(targets=[ast.Name(id=name)]) | ast.AnnAssign(target=ast.Name(id=name)):
                names[name] = None
    names.pop("Meta", None)  # Django consumes it
    return {name: inside for name, inside in names.items() if not name.startswith("_")}


def lost(names):
    """What a program could use then, and cannot now."""
    for module, members in names.items():
        yield from _lost_from(import_module(module), members, module)


def _lost_from(owner, members, place):
    declared = _declared_in(owner) if inspect.isclass(owner) else set()
    for name, inside in members.items():
        found = getattr(owner, name, None)
        if not hasattr(owner, name) and name not in declared:
            yield f"{place}.{name}"
        elif isinstance(inside, dict) and found:
            yield from _lost_from(found, inside, f"{place}.{name}")
        elif isinstance(inside, list) and inspect.isfunction(found):
            taken = list(inspect.signature(found).parameters)
            renamed = _renamed_arguments(found)
            old = [renamed.get(each, each) for each in inside]
            if [each for each in taken if each in old] != old:
                yield f"{place}.{name}({', '.join(inside)})"


def _declared_in(kind):
    """Fields of dataclasses, sections, forms and serializers, which are no class attributes."""
    tables = ("__annotations__", "declared_fields", "_declared_fields", "declared_filters")
    return {name for base in kind.__mro__ for table in tables for name in vars(base).get(table, ())}


def _renamed_arguments(function):
    if not hasattr(function, "__wrapped__"):
        return {}
    places = old_names.ARGUMENTS.items()
    return next((names for place, names in places if function.__module__.startswith(place)), {})


def as_json(names):
    lines = (f"{json.dumps(module)}: {json.dumps(members)}" for module, members in names.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


if __name__ == "__main__":
    sys.stdout.write(as_json(listed(Path(sys.argv[1]))))
