"""The defined names of results."""

import re
from collections.abc import Sequence

_LONGEST = 240  # of Excel's 255, which leaves room for a suffix


def defined_names(wanted: Sequence[str]) -> list[str]:
    """A legal Excel name for each, distinct in any letter case.

    In a clash, a legal name is kept.
    """
    legal = [re.sub(r"[^A-Za-z0-9_.]", "_", name)[:_LONGEST] for name in wanted]
    given, taken = list(legal), set()
    clashing = []
    for index in sorted(range(len(wanted)), key=lambda index: legal[index] != wanted[index]):
        if legal[index].lower() in taken:
            clashing.append(index)
        taken.add(legal[index].lower())
    for index in clashing:
        number = 2
        while (name := f"{legal[index]}_{number}").lower() in taken:
            number += 1
        given[index] = name
        taken.add(name.lower())
    return given
