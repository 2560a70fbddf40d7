"""Asks for what a log may not say: when each weighing was made, and what its new items are."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

from core.spreadsheets.errors import Answers, Question, Unanswered
from core.spreadsheets.weighings import LoggedWeighing
from core.times import example_time, has_clock, parse_local
from labweights.forms.stock import weighing_methods
from labweights.models import Medium

_KINDS = {kind.value: str(kind.label) for kind in Medium.Kind if kind != Medium.Kind.WEIGHT}
_MOST_FAMILIES = 8


class Interview:
    """Gathers open questions, so that they can be put all at once."""

    def __init__(self, answers: Answers, zone: ZoneInfo) -> None:
        self._answers, self._zone = answers, zone
        self._open: dict[str, Question] = {}

    def conclude(self) -> None:
        if self._open:
            raise Unanswered(*self._open.values())

    def moment_of(self, logged: LoggedWeighing) -> datetime | None:
        """When the weighing was made, or None until the user has answered that question."""
        if isinstance(logged.at, datetime):
            if logged.at.tzinfo:
                return logged.at.astimezone(UTC)
            return parse_local(logged.at.isoformat(" "), self._zone)
        if isinstance(logged.at, date):
            text = f"has a date but no time. When in the day were such {logged.stage} weighings"
            key, example = "time", "08:05"
        else:
            text = f"has no date. When were such {logged.stage} weighings"
            key, example = "date", example_time()
        question = Question(
            f"{key}:{logged.stage}", f"Row {logged.row} {text} made? Such as {example}."
        )
        if not (answer := self._ask(question)):
            return None
        try:
            moment = parse_local(answer, self._zone, on=logged.at)
            day = moment.astimezone(self._zone).date()
            if not has_clock(answer) or logged.at not in (None, day):
                raise ValueError(f"“{answer}” will not do.")
        except ValueError as error:
            self._open.setdefault(question.key, Question(question.key, f"{error} {question.text}"))
            return None
        return moment

    def kinds_of(self, codes: Iterable[str]) -> dict[str, str]:
        """IDs that begin with the same letters are asked about together."""
        families: dict[str, list[str]] = {}
        for code in codes:
            families.setdefault(re.split(r"[\W\d_]", code)[0], []).append(code)
        if len(families) > _MOST_FAMILIES:
            families = {"all": [code for family in families.values() for code in family]}
        kinds: dict[str, str] = {}
        for letters, family in families.items():
            named = family[0] + (f" and {len(family) - 1:,} like it" if family[1:] else "")
            text = f"New to the book: {named}. What kind of item?"
            kinds |= dict.fromkeys(family, self._ask(Question(f"kind:{letters}", text, _KINDS)))
        return kinds

    def method(self) -> str:
        text = "By which method's rules are the new items weighed?"
        return self._ask(Question("method", text, dict(weighing_methods())))

    def _ask(self, question: Question) -> str:
        try:
            return question.answer_in(self._answers)
        except Unanswered:
            self._open.setdefault(question.key, question)
            return ""
