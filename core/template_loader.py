"""Respells the fixed text of pages, so that no template has to ask for it."""

import re

from django.template import Origin
from django.template.loaders import filesystem

from core.spelling import BRITISH

_TEMPLATE_TAG = r"{%.*?%}|{{.*?}}|{#.*?#}"
_NOT_PROSE = re.compile(
    rf"((?s:<(?:script|style|code)\b.*?</(?:script|style|code)>)"
    rf"|{_TEMPLATE_TAG}|<(?:{_TEMPLATE_TAG}|[^>])*+>)"
)
_READ_ATTRIBUTE = re.compile(
    rf'( (?:title|alt|placeholder|aria-label|data-confirm)=")((?:{_TEMPLATE_TAG}|[^"])*+)'
)
_WORD = re.compile("[A-Za-z]+")


class SpellingLoader(filesystem.Loader):
    def get_contents(self, origin: Origin) -> str:
        source: str = super().get_contents(origin)
        return with_spelling(source) if origin.name.endswith(".html") else source


def with_spelling(source: str) -> str:
    """Puts each word that varies through the filter `spelled`. Names and addresses are left."""
    pieces = _NOT_PROSE.split(source)
    pieces[::2] = [_WORD.sub(_filtered, prose) for prose in pieces[::2]]
    pieces[1::2] = [
        _READ_ATTRIBUTE.sub(lambda found: found[1] + with_spelling(found[2]), markup)
        if markup.startswith("<")
        else markup
        for markup in pieces[1::2]
    ]
    return "".join(pieces)


def _filtered(word: re.Match[str]) -> str:
    return f'{{{{ "{word[0]}"|spelled }}}}' if BRITISH.search(word[0]) else word[0]
