"""The product is written in British spelling, and shown in that of the firm's country.

Only its own words are respelled: the fixed text of templates, by `core.template_loader`; results,
by `respelled`; and whatever is passed to `spelled`, which must hold no user's text.
"""

import re
from collections.abc import Iterator
from typing import Any

from core.countries import Spelling, conventions

_PROGRAM = {"programme": "program"}
_WITH_Z = {
    "analyser": "analyzer",
    "analysed": "analyzed",
    "analysing": "analyzing",
    "analyse": "analyze",
    "authorise": "authorize",
    "organisation": "organization",
    "recognise": "recognize",
    "summarise": "summarize",
}
_AMERICAN_ONLY = {
    "aluminium": "aluminum",
    "cancelled": "canceled",
    "catalogue": "catalog",
    "centred": "centered",
    "centre": "center",
    "colour": "color",
    "fibre": "fiber",
    "judgement": "judgment",
    "labelled": "labeled",
    "licence": "license",
    "litre": "liter",
    "metre": "meter",
    "sulph": "sulf",
    "vapour": "vapor",
}
_STEMS: dict[Spelling, dict[str, str]] = {
    "british": {},
    "australian": _PROGRAM,
    "canadian": _PROGRAM | _WITH_Z,
    "american": _PROGRAM | _WITH_Z | _AMERICAN_ONLY,
}

# "Analyses" and "programmed" are the same everywhere.
BRITISH = re.compile(f"(?!analyses|programme[dr])({'|'.join(_STEMS['american'])})", re.IGNORECASE)


def spelled(text: str, spelling: Spelling | None = None) -> str:
    """In the reader's spelling, unless another is given."""
    stems = _STEMS[spelling or conventions().spelling]

    def respell(found: re.Match[str]) -> str:
        stem = stems.get(found[0].lower(), found[0])
        if found[0].isupper():
            return stem.upper()
        return stem.capitalize() if found[0].istitle() else stem

    return BRITISH.sub(respell, text) if stems else text


def respelled(results: Any, inputs: object, spelling: Spelling | None = None) -> Any:
    """A copy to show. Any user's text in results came from their inputs, and so can be spared."""
    if (spelling := spelling or conventions().spelling) == "british":
        return results
    typed = sorted({text for text in _texts(inputs) if BRITISH.search(text)}, key=len, reverse=True)
    theirs = re.compile(f"({'|'.join(map(re.escape, typed)) or '(?!)'})", re.IGNORECASE)

    def respell(data: Any) -> Any:
        if isinstance(data, dict):
            return {key: respell(each) for key, each in data.items()}
        if isinstance(data, list):
            return [respell(each) for each in data]
        # What has no space is a key or a name.
        if not isinstance(data, str) or " " not in data or not BRITISH.search(data):
            return data
        pieces = theirs.split(data)
        pieces[::2] = [spelled(ours, spelling) for ours in pieces[::2]]
        return "".join(pieces)

    return respell(results)


def _texts(data: object) -> Iterator[str]:
    if isinstance(data, str):
        yield from (line.strip() for line in data.splitlines())
    elif isinstance(data, dict | list):
        for each in data.values() if isinstance(data, dict) else data:
            yield from _texts(each)
