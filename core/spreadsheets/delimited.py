"""CSV and its relatives: which encoding, and which delimiter."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

import charset_normalizer

from core.spreadsheets import limits
from core.spreadsheets.errors import Answers, Question, TableError, Unanswered
from core.spreadsheets.grid import Grid, Row, tidy

CODE_PAGES = {
    "cp1252": "Windows, Western European",
    "cp1250": "Windows, Central European",
    "cp1251": "Windows, Cyrillic",
    "cp1253": "Windows, Greek",
    "cp1254": "Windows, Turkish",
    "cp1257": "Windows, Baltic",
    "cp850": "DOS, Western European",
    "mac_roman": "Macintosh",
    "cp932": "Windows, Japanese",
    "gb18030": "Windows, Chinese",
}

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_DELIMITERS = ",;\t|"
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[\r\n]', re.IGNORECASE)
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")
_NOT_TEXT = "This holds binary data: it is neither a CSV file nor an XLSX workbook."
_SAMPLE_ROWS = 100
_FIELD_LIMIT = "field larger than field limit"  # as the csv module says it


def encoding_question(cause: str) -> Question:
    return Question("encoding", f"{cause} Which encoding was the file saved in?", CODE_PAGES)


def read_delimited(data: bytes, answers: Answers, merit: Callable[[list[Row]], int]) -> Grid:
    """The delimiter is the one that gives the opening rows the most `merit`."""
    certain = _marked_encoding(data) or answers.get("encoding") or _utf8(data)
    encoding = certain or _likely_code_page(data)
    text = _decoded(data, encoding)

    def trial(delimiter: str) -> tuple[int, int]:
        rows = list(islice(_rows(text, delimiter, strict=False), _SAMPLE_ROWS))
        return merit(rows), sum(len(row.cells) > 1 for row in rows)

    declared = _DECLARED_DELIMITER.match(text)
    delimiter = declared[1] if declared and declared[1] in _DELIMITERS else ""
    delimiter = delimiter or max(_DELIMITERS, key=trial)
    rows = list(_rows(text, delimiter, strict=True))
    return Grid(rows, delimiter=delimiter, guessed_encoding="" if certain else encoding)


def _marked_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    opening = data[:400]
    for encoding, high_bytes in (("utf-16-le", opening[1::2]), ("utf-16-be", opening[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    return ""


def _utf8(data: bytes) -> str:
    with suppress(UnicodeDecodeError):
        data.decode()
        return "utf-8"
    return ""


def _likely_code_page(data: bytes) -> str:
    if b"\0" in data.rstrip(b"\0"):
        raise TableError(_NOT_TEXT)
    # A few unit signs are too little for a detector, but tell these three code pages apart.
    unusual = bytes(byte for byte in set(data) if byte > 127)
    for page in ("cp1252", "cp850", "mac_roman"):
        if set(unusual.decode(page, "replace")) <= set("µ°º²³±\xa0"):
            return page
    matches = charset_normalizer.from_bytes(data, cp_isolation=list(CODE_PAGES))
    plausible = {page for match in matches for page in match.could_be_from_charset}
    for page in CODE_PAGES:
        if page in plausible:
            return page
    raise Unanswered(encoding_question("This is not UTF-8 text."))


def _decoded(data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding).rstrip("\0")
    except LookupError:
        raise TableError(f"“{encoding}” is not an encoding that Fluebook knows.") from None
    except UnicodeError:
        raise TableError(f"The file is not {encoding} text throughout.") from None
    if _BINARY.search(text):
        raise TableError(_NOT_TEXT)
    return text


def _rows(text: str, delimiter: str, strict: bool) -> Iterator[Row]:
    # Spaces after a closing quote are harmless, but a strict reader refuses them.
    padding = re.compile(rf'(?<=") +(?={re.escape(delimiter)}|\r?$)')
    lines = (padding.sub("", line) for line in io.StringIO(text, newline=""))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    number = count = 0
    try:
        for number, cells in enumerate(reader, 1):
            count += len(cells)
            if limits.too_large(number, len(cells), count):
                raise TableError(limits.TOO_MANY_CELLS)
            if strict and max(map(len, cells), default=0) > limits.LONGEST_CELL:
                raise csv.Error(_FIELD_LIMIT)
            yield Row(number, tuple(map(tidy, cells)))
    except csv.Error as error:
        if strict and _FIELD_LIMIT in str(error):
            raise TableError(f"{limits.TOO_LONG_A_CELL} Check the quotation marks.") from None
        if strict:
            raise TableError(
                f"Row {number + 1} cannot be split into cells ({error}). Check its quotation marks."
            ) from None
