"""The job number and title to propose for a repeat."""

import re
from itertools import count

from projects.models import Programme

_YEAR = re.compile(r"(?<![0-9])20[0-9]{2}(?![0-9])")
_DIGITS = re.compile(r"[0-9]+")
_LONGEST_CODE = 30


def next_code(latest: str, taken: set[str], year: int) -> str:
    """The firm's latest job number plus one. One that holds a past year starts again in this."""
    stamp = next((each for each in _YEAR.finditer(latest) if 0 <= year - int(each[0]) <= 10), None)
    serials = [
        each for each in _DIGITS.finditer(latest) if not stamp or each.span() != stamp.span()
    ]
    new_year = stamp is not None and int(stamp[0]) < year
    if stamp:
        latest = f"{latest[: stamp.start()]}{year}{latest[stamp.end() :]}"
    if serials:
        serial = serials[-1]
        before, after = latest[: serial.start()], latest[serial.end() :]
        numbers = count(1 if new_year else int(serial[0]) + 1)
        codes = (f"{before}{number:0{len(serial[0])}}{after}" for number in numbers)
    else:
        codes = (latest if number == 1 else f"{latest}-{number}" for number in count(1))
    code = next(each for each in codes if each not in taken)
    return code if len(code) <= _LONGEST_CODE else ""


def code_after(programme: Programme, year: int) -> str:
    firms = {"firm": programme.firm_id}
    latest = Programme.objects.filter(**firms).first() or programme
    taken = set(Programme.with_archived.filter(**firms).values_list("code", flat=True))
    return next_code(latest.code, taken, year)


def title_for(title: str, tested_in: int | None, year: int) -> str:
    """Only the year of the earlier test is replaced: another may be a unit's or a permit's."""
    return _YEAR.sub(lambda found: str(year) if int(found[0]) == tested_in else found[0], title)
