"""Outside values beside ours."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from weldstress import __version__
from weldstress.results.base import RESULT_FORMAT, BaseResult


@dataclass(frozen=True)
class Comparison:
    """`tolerance` and `difference` are relative to `theirs`."""

    case: str
    quantity: str
    ours: float
    theirs: float
    tolerance: float
    source: str

    @property
    def difference(self) -> float:
        return self.ours / self.theirs - 1

    @property
    def passed(self) -> bool:
        return abs(self.difference) <= self.tolerance


class Validation(tuple[Comparison, ...], BaseResult):
    """A tuple of comparisons. Its picture is differences.

    `not_matched` says what they do not show, and `unchecked` which constants have no source.
    """

    _FILES = "validation.json", "validation.csv"
    not_matched: Sequence[str] = ()
    unchecked: Sequence[str] = ()

    @property
    def passed(self) -> bool:
        return all(each.passed for each in self)

    @property
    def warnings(self) -> list[str]:
        missed = (each for each in self if not each.passed)
        return [f"{m.case}: {m.quantity} is {m.difference:+.2%} off {m.source}" for m in missed]

    def _document(self) -> dict[str, Any]:
        return {
            "format": RESULT_FORMAT,
            "version": __version__,
            "passed": self.passed,
            "results": self._records(),
            "not_matched": self.not_matched,
            "unchecked": self.unchecked,
        }

    def _records(self) -> list[dict[str, Any]]:
        return [asdict(c) | {"difference": c.difference, "passed": c.passed} for c in self]
