"""Which rows a code needs for the welds of someone else's model."""

from collections.abc import Collection, Sequence

from geometries.lines import WeldLine
from postproc.life.classes import Approach
from postproc.life.coverage import Coverage
from postproc.life.records import Settings
from postproc.life.rulebook import Rulebook
from postproc.life.superposition import Superposition
from postproc.stress.method import Method
from postproc.stress.methods.extrapolated import COARSE, EDGE, EDGE_COARSE, LINEAR

ON_COARSE_MESH = {LINEAR: COARSE, EDGE: EDGE_COARSE}  # the IIW's rules for the two sizes of mesh


class ModelCoverage(Coverage):
    """One weld may have toes both on faces and on edges, and needs a row for each kind.

    `coarse` has the sites and methods for which the mesh is too coarse.
    """

    def __init__(
        self,
        book: Rulebook,
        stresses: Superposition,
        lines: Sequence[WeldLine],
        settings: Settings,
        coarse: Collection[tuple[str, Method]],
    ) -> None:
        self._coarse = coarse
        self._kinds: dict[str, dict[str, None]] = {}
        for line in lines:
            self._kinds.setdefault(line.name, {})[line.kind] = None
        super().__init__(book, stresses, lines, settings)

    def _method(self, site: str, approach: Approach, kind: str) -> Method:
        method = self.book.method(approach, kind)
        other = ON_COARSE_MESH.get(method, method)
        better = (site, method) in self._coarse and (site, other) in self._stresses.places
        return other if better else method

    def _add(self, site: str, approach: Approach, own: bool = False) -> bool:
        methods = dict.fromkeys(self._method(site, approach, kind) for kind in self._kinds[site])
        rows = {method: self._classed(site, method, own) for method in methods}
        self.rows += filter(None, rows.values())
        if not any(rows.values()):
            return False
        for method in (method for method, row in rows.items() if row is None):
            self.gaps.append(
                f"{site} is assessed in part: it also needs {method.name}, which is not read there."
            )
        return True
