"""Times are typed and shown in a site's zone, and stored in UTC."""

import re
from datetime import UTC, date, datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

_CLOCK = re.compile(r"[0-9]{1,2}:[0-9]{2}(:[0-9]{2})?")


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
    text = text.strip()
    day = on or (after.astimezone(zone).date() if after else None)
    clock_only = _CLOCK.fullmatch(text) is not None
    if clock_only and day is None:
        raise ValueError("Give the date too, as in 2026-03-16 08:05.")
    try:
        padded = re.sub(r"(^|[ T])([0-9]:)", r"\g<1>0\2", text)
        moment = datetime.fromisoformat(f"{day} {padded}" if clock_only else padded)
    except ValueError:
        raise ValueError(f"“{text}” is not a time such as 2026-03-16 08:05.") from None
    if not 1970 <= moment.year <= 2200:
        raise ValueError(f"The year {moment.year} cannot be right.")
    if moment.tzinfo:
        return moment.astimezone(UTC)
    if clock_only and after and moment < after.astimezone(zone).replace(tzinfo=None):
        moment += timedelta(days=1)
    return _in_zone(moment, zone)


def _in_zone(moment: datetime, zone: ZoneInfo) -> datetime:
    first, second = (moment.replace(tzinfo=zone, fold=fold) for fold in (0, 1))
    if first.utcoffset() == second.utcoffset():
        return first.astimezone(UTC)
    if first.astimezone(UTC).astimezone(zone).replace(tzinfo=None) != moment:
        raise ValueError(
            f"{moment:%H:%M} did not happen in {zone} that day: the clocks went forward."
        )
    raise ValueError(
        f"{moment:%H:%M} happened twice in {zone} that day. Type {first.isoformat(' ', 'minutes')} "
        f"for the first, or {second.isoformat(' ', 'minutes')} for the second."
    )


def as_typed(moment: datetime, zone: ZoneInfo) -> str:
    """The shortest text that `parse_local` reads back as this moment."""
    local = moment.astimezone(zone)
    if local.utcoffset() == local.replace(fold=1 - local.fold).utcoffset():
        local = local.replace(tzinfo=None)
    return local.isoformat(" ", "seconds" if local.second else "minutes")
