from dataclasses import dataclass
from datetime import datetime

from core.spreadsheets.weighings import LoggedWeighing


@dataclass(slots=True)
class Entry:
    """A logged weighing on its way into the book, which knows its item by `code`."""

    logged: LoggedWeighing
    code: str
    at: datetime
    balance: str
    set_aside_by: int | None = None

    @property
    def timed(self) -> bool:
        return isinstance(self.logged.at, datetime)

    def says(self, sentence: str) -> tuple[int, str]:
        return self.logged.row, sentence
