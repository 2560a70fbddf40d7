"""Finds Fluebook's packages, which have plain names such as `config` and `methods`.

In a checkout they are beside this package. A wheel carries them inside it, so that an install adds
one name to site-packages. They are loaded by location, and `sys.path` is never changed, so a
program's own `config.py` neither hides them nor is hidden by them.
"""

import sys
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path

# Each imports only those before it.
PACKAGES = (
    "methods",
    "core",
    "accounts",
    "projects",
    "labweights",
    "equipment",
    "runs",
    "reports",
    "browse",
    "api",
    "config",
)

_HERE = Path(__file__).resolve().parent
ROOT = _HERE / "_apps" if (_HERE / "_apps").is_dir() else _HERE.parent


def load(last: str = PACKAGES[-1]) -> None:
    """Makes `last`, and every package that it may import, importable by its plain name."""
    for name in PACKAGES[: PACKAGES.index(last) + 1]:
        if name in sys.modules:
            _refuse_if_foreign(name)
            continue
        spec = PathFinder.find_spec(name, [str(ROOT)])
        assert spec is not None
        assert spec.loader is not None
        sys.modules[name] = module = module_from_spec(spec)
        spec.loader.exec_module(module)


def _refuse_if_foreign(name: str) -> None:
    file = getattr(sys.modules[name], "__file__", None)
    if not file or Path(file).resolve().parent != ROOT / name:
        raise ImportError(
            f"This part of Fluebook needs the module name “{name}”, which the program has given to "
            f"{file or 'a module of its own'}. Rename that module, or run the `fluebook` command."
        )
