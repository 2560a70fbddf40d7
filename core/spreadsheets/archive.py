"""Checks an XLSX file's size first, since Calamine allocates whatever memory the file claims."""

import io
import re
import zipfile
from collections import Counter
from xml.parsers import expat

from core.spreadsheets import limits
from core.spreadsheets.errors import TableError

_PART_WITH_VALUES = re.compile(r"(xl|_rels)/.*\.(xml|rels)", re.IGNORECASE)
# Calamine gives a cell that shows #DIV/0! as empty. As text, it is refused where it matters.
_ERROR_TYPE = re.compile(rb"""(\st=["'])e(?=["'][^<>]{0,200}><(?:\w+:)?[fv]\b)""")
_DIGITS = "0123456789"


def within_limits(data: bytes) -> io.BytesIO:
    """A copy that holds only the bytes that were measured, whatever the zip's headers say."""
    census, copy = _Census(), io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(copy, "w") as measured:
        parts = archive.infolist()
        if "xl/workbook.xml" not in archive.namelist():
            raise TableError("This is not an XLSX workbook. Save it as XLSX or CSV.")
        if len(parts) > limits.MOST_PARTS:
            raise TableError(f"A workbook can have at most {limits.MOST_PARTS:,} parts. Split it.")
        if sum(part.file_size for part in parts) > limits.MOST_UNPACKED_BYTES:
            most = limits.MOST_UNPACKED_BYTES // limits.MEGABYTE
            raise TableError(f"Unpacked, this workbook is over {most} MB. Split it.")
        for name, part in {part.filename: part for part in parts}.items():
            if _PART_WITH_VALUES.fullmatch(name):
                xml = _unpacked(archive, part)
                _Part(census).read(xml)
                measured.writestr(name, _ERROR_TYPE.sub(rb"\1str", xml))
    if census.characters() > limits.MOST_CHARACTERS:
        raise TableError(limits.TOO_MUCH_TEXT)
    copy.seek(0)
    return copy


def _unpacked(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    # Python can limit the output of only these two compressions, and XLSX allows no other.
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("it is packed in an unusual way")
    with archive.open(part) as content:
        return content.read(part.file_size + 1)


class _Census:
    """Counts for the whole workbook. A shared string counts once for each cell that uses it."""

    def __init__(self) -> None:
        self.cells = self.sheets = 0
        self.lengths: list[int] = []
        self.uses: Counter[str] = Counter()

    def characters(self) -> int:
        longest = max(self.lengths, default=0)

        def length(index: str) -> int:
            sound = len(index) < 9 and index.isdecimal() and int(index) < len(self.lengths)
            return self.lengths[int(index)] if sound else longest

        return sum(length(index) * times for index, times in self.uses.items())


class _Part:
    """Measures one XML file. Calamine allocates the whole rectangle that its filled cells span."""

    def __init__(self, census: _Census) -> None:
        self._census = census
        self._depth = self._row = self._column = self._rows = self._columns = 0
        self._in_sheet = self._shared = False
        self._cell_depth = self._string_depth = 0
        self._text: list[str] = []
        self._letters: dict[str, int] = {}

    def read(self, xml: bytes) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.StartDoctypeDeclHandler = _refuse_entities
        try:
            parser.Parse(xml, True)
        except (expat.ExpatError, LookupError) as error:
            raise ValueError(error) from None
        self._census.cells += self._rows * self._columns

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > limits.DEEPEST_XML:
            raise TableError(
                f"This workbook's XML is nested over {limits.DEEPEST_XML} levels deep."
            )
        name = tag.rpartition(":")[2]
        if name == "c" and self._in_sheet:
            self._start_cell(attributes)
        elif self._cell_depth:
            if self._row > self._rows or self._column > self._columns:
                self._widen()
        elif name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
        elif name == "sheetData":
            self._in_sheet = True
        elif name == "si" and not self._string_depth:
            self._string_depth, self._text = self._depth, []
        elif name == "sst" and int(attributes.get("uniqueCount", 0)) > limits.MOST_CELLS:
            raise TableError(limits.TOO_MANY_CELLS)
        elif name == "sheet":
            self._census.sheets += 1
            if self._census.sheets > limits.MOST_SHEETS:
                raise TableError(f"A workbook can have at most {limits.MOST_SHEETS} sheets.")

    def _start_cell(self, attributes: dict[str, str]) -> None:
        if self._cell_depth:
            raise ValueError("a cell is inside another")
        self._cell_depth, self._text = self._depth, []
        self._shared = attributes.get("t") == "s"
        if (address := attributes.get("r")) is None:
            self._column += 1
            return
        letters = address.rstrip(_DIGITS)
        if letters not in self._letters:
            self._letters[letters] = _column_number(letters)
        # A row's own number holds for the cells after this one, so the greater is kept.
        self._row = max(self._row, int(address[len(letters) :]))
        self._column = self._letters[letters]

    def _widen(self) -> None:
        self._rows, self._columns = max(self._rows, self._row), max(self._columns, self._column)
        cells = self._census.cells + self._rows * self._columns
        if limits.too_large(self._rows, self._columns, cells):
            raise TableError(limits.TOO_MANY_CELLS)

    def _characters(self, text: str) -> None:
        if self._cell_depth or self._string_depth:
            self._text.append(text)

    def _end(self, _: str) -> None:
        depth, self._depth = self._depth, self._depth - 1
        if depth not in (self._cell_depth, self._string_depth):
            return
        text = "".join(self._text)
        if len(text) > limits.LONGEST_CELL:
            raise TableError(limits.TOO_LONG_A_CELL)
        if depth == self._string_depth:
            self._string_depth = 0
            self._census.lengths.append(len(text))
            if len(self._census.lengths) > limits.MOST_CELLS:
                raise TableError(limits.TOO_MANY_CELLS)
        else:
            self._cell_depth = 0
            if self._shared and text:
                self._census.uses[text.strip()] += 1


def _column_number(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError("a cell has no proper address")
    places = enumerate(reversed(letters.upper()))
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in places)


def _refuse_entities(*_: object) -> None:
    raise ValueError("its XML declares a document type")
