"""What a table is made of."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

BOLD_TONES = ("strong", "warn", "incomplete", "accepted", "fail", "invalid", "exceeds", "within")


@dataclass(frozen=True)
class Cell:
    """`tone` is a class of the stylesheet. `note` goes on lines of its own, in `note_tone`."""

    text: str
    tone: str = ""
    note: str = ""
    note_tone: str = ""

    def paragraphs(self) -> Iterator[tuple[str, str]]:
        for text, tone in ((self.text, self.tone), (self.note, self.note_tone)):
            yield from ((line, tone) for line in text.split("\n") if text)


@dataclass(frozen=True)
class Group:
    """A heading across the table."""

    title: str


Row = Sequence[str | Cell] | Group
Cells = list[Cell]
