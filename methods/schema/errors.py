from collections.abc import Iterable
from dataclasses import dataclass

Path = tuple[str | int, ...]

_LONGEST_EXCERPT = 80


def excerpt(value: object) -> str:
    """What a message quotes of a value, which can be of any length."""
    text = str(value)
    return text if len(text) <= _LONGEST_EXCERPT else f"{text[:_LONGEST_EXCERPT]}…"


@dataclass(frozen=True)
class Problem:
    """Something wrong or doubtful at one place in a test file."""

    path: Path
    message: str

    @property
    def location(self) -> str:
        parts = (f"[{at}]" if isinstance(at, int) else f".{excerpt(at)}" for at in self.path)
        return "".join(parts).removeprefix(".")

    def under(self, parent: Path) -> "Problem":
        return Problem(parent + self.path, self.message)

    def __str__(self) -> str:
        return f"{self.location}: {self.message}" if self.path else self.message


class InputError(ValueError):
    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(problems)
        super().__init__("\n".join(map(str, self.problems)))
