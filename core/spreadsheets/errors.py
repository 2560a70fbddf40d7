"""Errors for a file that is wrong, and for one that is ambiguous and needs an answer."""

from collections.abc import Mapping
from dataclasses import dataclass, field

# By question key: a topic such as `dates`, or a topic and its subject such as `unit:mass`.
Answers = Mapping[str, str]


class TableError(Exception):
    """Each problem is a sentence for the user."""

    def __init__(self, *problems: str) -> None:
        self.problems = problems
        super().__init__("\n".join(problems))


@dataclass(frozen=True)
class Question:
    """With no `options`, the answer is free text."""

    key: str
    text: str
    options: Mapping[str, str] = field(default_factory=dict)

    def answer_in(self, answers: Answers) -> str:
        answer = answers.get(self.key, "")
        if not answer or (self.options and answer not in self.options):
            raise Unanswered(self)
        return answer


class Unanswered(TableError):
    def __init__(self, *questions: Question) -> None:
        self.questions = questions
        super().__init__(*(question.text for question in questions))
