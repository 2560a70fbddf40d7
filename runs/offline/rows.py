"""Finds the server's rows among the tablet's.

Saving closes up empty rows, and others add and remove rows, so a row is known by its first cell
(and, among equals, by its order), not by its place.
"""

from collections import Counter
from collections.abc import Mapping, Sequence

Row = Mapping[str, str]


def name_of(row: Row) -> str:
    return next(iter(row.values()))


def filled(row: Row) -> dict[str, str]:
    return {column: value for column, value in row.items() if value}


def _by_identity(rows: Sequence[Row]) -> dict[tuple[str, int], int]:
    seen: Counter[str] = Counter()
    places = {}
    for place, row in enumerate(rows):
        if filled(row):
            seen[name_of(row)] += 1
            places[name_of(row), seen[name_of(row)]] = place
    return places


def places_of(theirs: Sequence[Row], base: Sequence[Row], mine: Sequence[Row]) -> list[int]:
    """The tablet's row number for each of the server's rows. New rows go below the rest."""
    added = {key: place for key, place in _by_identity(mine).items() if not filled(base[place])}
    known = added | _by_identity(base)
    found = [known.get(identity) for identity in _by_identity(theirs)]
    used = [place for place, row in enumerate(mine) if filled(row) or filled(base[place])]
    free = max(used, default=-1) + 1
    places = []
    for place in found:
        if place is None:
            place, free = free, free + 1
        places.append(place)
    return places
