"""A record's time, which must run forwards."""

import re
from itertools import takewhile

import numpy as np

from weldbase import Array
from weldstress.tables.delimited import ORDER
from weldstress.tables.headings import TIME_UNITS, is_clock, unit_key
from weldstress.tables.numbers import readings
from weldstress.tables.table import Table

_DATE = r"(\d{1,4})([-/.,])(\d\d?)\2(\d{1,4})"
_TIME = r"(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([ap]m)?"
_STAMP = re.compile(rf"(?:{_DATE})?[ T_]*(?:{_TIME})?(z|[-+]\d\d:?\d\d)?", re.IGNORECASE)
_DAY = 86400


def clocks(table: Table) -> list[str]:
    """The columns that tell the time or count the samples, with the finest time first."""

    def stamped(name: str) -> bool:
        cell = table.peek(name)[0]
        return isinstance(cell, str) and bool(_moments(cell))

    def rank(name: str) -> int:
        return 2 if re.fullmatch("date|datum", name, re.I) else not timed(name)

    def timed(name: str) -> bool:
        return unit_key(table.unit(name) or "") in TIME_UNITS or stamped(name)

    first_is_count = table.columns[0] == "1" and not table.columns[-1].isdigit()
    found = [
        name
        for index, name in enumerate(table.handles)
        if is_clock(table.columns[index])
        or table.columns[index] == table.layout.clock
        or timed(name)
        or (index == 0 and first_is_count)
    ]
    return sorted(found, key=rank)


def clock_type(table: Table, name: str) -> str | None:
    """The NumPy type in which a clock is read, or None if its cells are not understood."""
    cells = table.peek(name)
    cell = cells[len(cells) // 2]
    if readings(cell):
        return "f8" if re.search("[a-zA-Z]", str(cell)) else ORDER
    return "S32" if _moments(str(cell)) else None


def timeless(table: Table, name: str) -> Array:
    """The indices of those among the first rows that have words in place of a time."""
    cells = list(takewhile(lambda cell: cell != table.heading(name), table.peek(name)[:100]))
    return np.flatnonzero([c != "" and not readings(c) and not _moments(str(c)) for c in cells])


def backward_steps(times: Array) -> Array:
    """The indices of the times that are earlier than the one before."""
    if times.dtype.kind != "S":
        return np.flatnonzero(times[1:] < times[:-1]) + 1
    # Stamps of one day mostly sort as text, so only the few that do not are parsed.
    days = times.astype("S10") if len(times) and times[0][:10].count(b":") == 0 else times[:0]
    doubtful = times[1:] < times[:-1]
    if len(days):
        doubtful |= days[1:] != days[:-1]
    found = [i for i in np.flatnonzero(doubtful) + 1 if _is_earlier(times[i], times[i - 1])]
    return np.array(found, dtype=int)


def _is_earlier(stamp: bytes, before: bytes) -> bool:
    """Only if it is so in every way that the date can be read."""
    now, then = (_moments(text.decode("latin-1").strip()) for text in (stamp, before))
    steps = [now[order] - then[order] for order in now.keys() & then.keys()]
    midnight = "time" in now and bool(steps) and steps[0] < -_DAY / 2
    return bool(steps) and max(steps) < 0 and not midnight


def _moments(text: str) -> dict[str, float]:
    """A number that grows with the time, for each order in which the date can be meant."""
    match = _STAMP.fullmatch(text)
    if not match or not (match[1] or match[5]):
        return {}
    first, mark, second, third, hours, minutes, seconds, half, zone = match.groups()
    hour = int(hours or 0) % 12 + 12 * (half.lower() == "pm") if half else int(hours or 0)
    if zone and len(zone) > 1:
        hour -= int(zone[:3])
    time = 3600 * hour + 60 * int(minutes or 0) + float((seconds or "0").replace(",", "."))
    if not first:
        return {"time": time}
    a, b, c = int(first), int(second), int(third)
    dates = {"ymd": (a, b, c)} if len(first) == 4 else {"dmy": (c, b, a)}
    if len(first) < 4 and mark in "/-":
        dates["mdy"] = c, a, b
    return {k: (372 * y + 31 * m + d) * _DAY + time for k, (y, m, d) in dates.items() if m <= 12}
