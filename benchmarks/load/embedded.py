"""The crowd, smaller, on SQLite and the site's own worker."""

from benchmarks.load.crowd import hold_shift
from benchmarks.load.installations import Installations


def measure(installations: Installations) -> None:
    hold_shift(installations.embedded, 10)
