"""Lists of lines and of names, for messages."""

from collections.abc import Sequence

SHOWN = 5


def listed(noun: str, items: Sequence[object], count: int | None = None) -> str:
    """'line 3', or 'lines 3, 7 and 12 more'. `count` is their number if `items` are the first."""
    count = len(items) if count is None else count
    shown = items if all(isinstance(item, str) for item in items) else items[:SHOWN]
    more = f" and {count - len(shown):,} more" if count > len(shown) else ""
    return f"{noun}{'s' * (count > 1)} {', '.join(map(repr, shown))}{more}"
