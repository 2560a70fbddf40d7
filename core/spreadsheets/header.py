"""Finding the header among titles and labelled cells, and giving each heading its column."""

from core.spreadsheets.columns import Heading, Vocabulary
from core.spreadsheets.errors import Answers, TableError
from core.spreadsheets.grid import Row

IGNORE = "ignore"
_ROWS_SEARCHED = 100


def recognised(row: Row, vocabulary: Vocabulary) -> int:
    headings = (vocabulary.recognise(0, cell) for cell in row.cells if cell)
    return len({heading.column.key for heading in headings if heading.column})


def merit(rows: list[Row], vocabulary: Vocabulary) -> int:
    return max((recognised(row, vocabulary) for row in rows[:_ROWS_SEARCHED]), default=0)


def find_header(rows: list[Row], vocabulary: Vocabulary, answers: Answers) -> Row:
    if chosen := answers.get("header"):
        for row in rows:
            if str(row.number) == chosen and any(row.cells):
                return row
        raise TableError(f"Row {chosen} cannot be the header: there is nothing in it.")

    def likeness(row: Row) -> tuple[bool, int, int]:
        # Labelled cells above a table use its words too, but have their values beside them.
        words = [cell for cell in row.cells if cell and not cell[0].isdigit()]
        known = recognised(row, vocabulary)
        only_words = len(words) == sum(map(bool, row.cells))
        return known > 1 and only_words, known if known > 1 else 0, len(words)

    filled = [row for row in rows if any(row.cells)][:_ROWS_SEARCHED]
    if not filled:
        raise TableError("The file is empty.")
    return max(filled, key=likeness)


def match_headings(texts: list[str], vocabulary: Vocabulary, answers: Answers) -> list[Heading]:
    """An answer `column:SUBJECT` names a column by its heading, or by its number from 1."""
    chosen: dict[int, str] = {}
    for question, key in answers.items():
        topic, _, subject = question.partition(":")
        if topic == "column":
            if key != IGNORE and key not in vocabulary.columns:
                known = ", ".join((IGNORE, *vocabulary.columns))
                raise TableError(f"“{key}” is not a field. Use one of: {known}.")
            chosen[_position_of(subject, texts)] = key

    def heading(position: int, text: str) -> Heading:
        if position not in chosen:
            return vocabulary.recognise(position, text)
        if chosen[position] == IGNORE:
            return Heading(position, text)
        return vocabulary.assign(position, text, chosen[position])

    headings = [heading(position, text) for position, text in enumerate(texts)]
    won = {each.column for each in headings if each.best}
    return [
        Heading(each.position, each.text) if each.column in won and not each.best else each
        for each in headings
    ]


def _position_of(subject: str, texts: list[str]) -> int:
    for position, text in enumerate(texts):
        if subject.casefold() in (str(position + 1), text.casefold()):
            return position
    raise TableError(f"The header has no column “{subject}”.")
