"""Puts the toy's folder among the published methods, before the registry reads them."""

from pathlib import Path

from methods import published

published.__path__.append(str(Path(__file__).parent / "published"))
