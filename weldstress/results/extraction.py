"""The answer from another solver's file."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from weldstress.results.base import heading
from weldstress.results.rows import Row
from weldstress.results.run import Result

SITE = "toe"


@dataclass(frozen=True)
class Extraction(Result):
    """A `Result` of one site. `source` says what was read, and `inputs` where and how."""

    @property
    def source(self) -> Mapping[str, Any]:
        return self.model

    def row(self, method: str, second: str | None = None) -> Row:  # type: ignore[override]
        """Returns the `Row` of a `method`. With a `second` argument, the two are site and method.

        Raises InputError, which lists the choices, if there is no such row.
        """
        return super().row(SITE, method) if second is None else super().row(method, second)

    def _document(self) -> dict[str, Any]:
        about = {"source": self.source, "inputs": self.inputs}
        return heading(self.units, self.version) | about | self._answer()
