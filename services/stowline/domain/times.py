"""Read a date and time as databases and programming languages write it."""

from __future__ import annotations

import re
from datetime import UTC, datetime, timedelta, timezone
from typing import Any

_TIME = re.compile(
    r"""
    (?P<year>\d{4}) (?P<dash>-?) (?P<month>\d\d) (?P=dash) (?P<day>\d\d) [T\ ]
    (?P<hour>\d\d) (?: :? (?P<minute>[0-5]\d) (?: :? (?P<second>[0-5]\d|60) (?: [.,] (?P<fraction>\d+) )? )? )?
    (?:
        \ ? (?: Z | UTC | GMT | (?P<sign>[+-]) (?P<hours>[01]\d|2[0-3]) (?: :? (?P<minutes>[0-5]\d) )? )
        # Java and Go add the zone's name. The offset before it has already fixed the moment.
        (?: \[ [\w/+!:-]+ \] | (?<=\d) \ (?: [A-Z]{3,5} | [+-]\d{2,4} ) )?
    )?
    """,
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)


def read_time(value: Any) -> Any:
    """A datetime, or text for pydantic to judge. A bare number is refused: it could be seconds or milliseconds."""
    if isinstance(value, str) and (found := _TIME.fullmatch(value.strip())):
        try:
            return _moment(found)
        except (ValueError, OverflowError) as error:
            raise ValueError(f"{value!r} is not a date and time: {error}") from None
    if not isinstance(value, datetime) and not (isinstance(value, str) and "-" in value[1:]):
        raise ValueError(f"{value!r} is not a date and time. Write it like 2026-05-01T14:30:00Z")
    return value


def _moment(found: re.Match[str]) -> datetime:
    names = ("year", "month", "day", "hour", "minute", "second", "hours", "minutes")
    year, month, day, hour, minute, second, hours, minutes = (int(found[name] or 0) for name in names)
    microsecond = int((found["fraction"] or "")[:6].ljust(6, "0"))
    zone = timezone(timedelta(hours=hours, minutes=minutes) * (-1 if found["sign"] == "-" else 1))
    if (hour, minute, second, microsecond) == (24, 0, 0, 0):
        return datetime(year, month, day, tzinfo=zone) + timedelta(days=1)
    if second == 60:  # Python has no leap seconds.
        second, microsecond = 59, 999_999
    return datetime(year, month, day, hour, minute, second, microsecond, zone)


def zoned(moment: datetime) -> datetime:
    if not 1900 <= moment.year <= 3000:
        raise ValueError(f"the year {moment.year} is not between 1900 and 3000")
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
