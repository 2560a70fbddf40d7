"""Times are typed and shown in a site's zone, and stored in UTC."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from core.days import UnclearDay, example_day, parse_day, show_day

# 14:30, 1430, 2:30 PM or 2 pm. An hour alone is not enough, and an offset needs a date before it.
_CLOCK = re.compile(
    r"(?:^(?!.*[-+Z])|(?<= ))(?![0-9]{1,2}(?:$|[-+Z]))"
    r"(?P<hour>[0-9]{1,2}?)(?::?(?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2}))?)??"
    r"(?: ?(?P<half>[apAP])\.?(?:[mM]\.?)?)?(?P<offset>Z|[-+][0-9]{2}:[0-9]{2})?$"
)
_ISO_DAY = r"[0-9]{4}-[0-9]{2}-[0-9]{2}"
_STATED = re.compile(
    rf"{_ISO_DAY} [0-9:]{{5,8}}( to ({_ISO_DAY} )?[0-9:]{{5}})?( [-+A-Z0-9]{{3,5}})?"
)


@cache
def zone_choices() -> list[tuple[str, str]]:
    regions = (
        "Africa",
        "America",
        "Antarctica",
        "Asia",
        "Atlantic",
        "Australia",
        "Europe",
        "Indian",
        "Pacific",
    )
    names = sorted(name for name in available_timezones() if name.startswith(regions))
    return [(name, name.replace("_", " ")) for name in ("UTC", *names)]


def parse_local(
    text: str, zone: ZoneInfo, *, on: date | None = None, after: datetime | None = None
) -> datetime:
    """A bare clock time is taken `on` a date, or else as its next occurrence `after` a moment."""
    text = " ".join(text.split())
    day = on or (after.astimezone(zone).date() if after else None)
    clock_only = _CLOCK.fullmatch(text) is not None
    if clock_only and day is None:
        raise ValueError(f"Give the date too, as in {example_time()}.")
    try:
        moment = _read(f"{day} {text}" if clock_only else text)
    except UnclearDay:
        raise
    except ValueError:
        raise ValueError(f"“{text}” is not a time such as {example_time()}.") from None
    if not 1970 <= moment.year <= 2200:
        raise ValueError(f"The year {moment.year} cannot be right.")
    if moment.tzinfo:
        return moment.astimezone(UTC)
    if clock_only and after and moment < after.astimezone(zone).replace(tzinfo=None):
        moment += timedelta(days=1)
    return _in_zone(moment, zone)


def example_time() -> str:
    return f"{example_day()} 08:05"


def has_clock(text: str) -> bool:
    return ":" in text or _split(text)[1] is not None


def year_first(text: str) -> str:
    """For typing that a worker will read later, knowing no order."""
    day, clock = _split(" ".join(text.split()))
    try:
        return f"{parse_day(day)} {clock[0] if clock else ''}".strip()
    except ValueError:
        return text


def _split(text: str) -> tuple[str, re.Match[str] | None]:
    """The text of the date, and the time of day if there is one."""
    with suppress(ValueError):
        parse_day(text)  # in 1 Dec 2026, the year is no 20:26
        return text, None
    clock = _CLOCK.search(text)
    return text[: clock.start()].rstrip(", ") if clock else text, clock


def _read(text: str) -> datetime:
    day_text, clock = _split(text)
    try:
        day = parse_day(day_text)
    except UnclearDay:
        raise
    except ValueError:
        # The other forms of ISO 8601.
        return datetime.fromisoformat(re.sub(r"([ T])([0-9]:)", r"\g<1>0\2", text))
    return datetime.combine(day, _time_of(clock) if clock else time())


def _time_of(clock: re.Match[str]) -> time:
    hour, minute, second = (int(clock[part] or 0) for part in ("hour", "minute", "second"))
    if half := clock["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(clock[0])
        hour = hour % 12 + (12 if half in "pP" else 0)
    return time.fromisoformat(f"{hour:02}:{minute:02}:{second:02}{clock['offset'] or ''}")


def _in_zone(moment: datetime, zone: ZoneInfo) -> datetime:
    first, second = (moment.replace(tzinfo=zone, fold=fold) for fold in (0, 1))
    if first.utcoffset() == second.utcoffset():
        return first.astimezone(UTC)
    if first.astimezone(UTC).astimezone(zone).replace(tzinfo=None) != moment:
        raise ValueError(
            f"{moment:%H:%M} did not happen in {zone} that day: the clocks went forward."
        )
    raise ValueError(
        f"{moment:%H:%M} happened twice in {zone} that day. Type {_written(first)} "
        f"for the first, or {_written(second)} for the second."
    )


def as_typed(moment: datetime, zone: ZoneInfo) -> str:
    """The shortest text that `parse_local` reads back as this moment."""
    local = moment.astimezone(zone)
    if local.utcoffset() == local.replace(fold=1 - local.fold).utcoffset():
        local = local.replace(tzinfo=None)
    return _written(local)


def _written(local: datetime) -> str:
    clock = local.isoformat(" ", "seconds" if local.second else "minutes").partition(" ")[2]
    return f"{show_day(local)} {clock}"


def in_readers_order(text: str) -> str:
    """A time or a period as the results state it. Any other text is left as it is."""
    if not _STATED.fullmatch(text):
        return text
    try:
        return re.sub(_ISO_DAY, lambda day: show_day(date.fromisoformat(day[0])), text)
    except ValueError:
        return text
