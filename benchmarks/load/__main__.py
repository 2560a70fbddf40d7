"""Fluebook under load: see docs/operator/load.md. Exits with 1 if a target is missed.

Run from the checkout: .venv/bin/python -m benchmarks.load [PART ...]
"""

import argparse
import sys
import tempfile
import time
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path

from benchmarks.load import figures
from benchmarks.load.installation import set_up_django
from tests import services

PARTS = ("calculating", "pages", "storage", "throughput", "crowd", "embedded")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.load")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
    chosen = parser.parse_args().parts or PARTS
    if unknown := set(chosen) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="fluebook-load-")))
        set_up_django(services.environment(folder / "unused"))
        from benchmarks.load.installations import Installations

        installations = Installations(folder, stack)
        for part in filter(chosen.__contains__, PARTS):
            print(f"\n## {part.capitalize()}", flush=True)
            started = time.monotonic()
            import_module(f"benchmarks.load.{part}").measure(installations)
            print(f"({time.monotonic() - started:.0f} s, with any setting up)")
    sys.exit(1 if figures.missed else 0)


if __name__ == "__main__":
    main()
