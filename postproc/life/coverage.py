"""Which rows a code needs so that every toe and root of a joint is covered."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from geometries.lines import WeldLine
from postproc.life.classes import Approach, DetailClass
from postproc.life.codes import rules
from postproc.life.corrections import USER
from postproc.life.finding import Finding
from postproc.life.pairing import chosen_curve
from postproc.life.records import Place, Settings
from postproc.life.rulebook import Rulebook
from postproc.life.superposition import Superposition
from postproc.stress.method import Method
from postproc.stress.methods.nominal import ALONG, NOMINAL
from weldbase import InputError

_DEPENDENT = ("unloaded", "beside_root")  # kinds of site that other sites' rows may cover


@dataclass(frozen=True, eq=False)
class Classed:
    """A life on the class that the code, or the user, gives its site."""

    finding: Finding
    detail_class: DetailClass

    @property
    def site(self) -> str:
        return self.finding.reading.line.name

    @property
    def method(self) -> Method:
        return self.finding.reading.method


def _is_root_notch(row: Classed) -> bool:
    return row.finding.place.root and row.method.kind == "notch"


class Coverage:
    """The `rows` of a check, what else is `covered` and how, and the `gaps` that remain."""

    def __init__(
        self, book: Rulebook, stresses: Superposition, lines: Sequence[WeldLine], settings: Settings
    ) -> None:
        self.book, self._stresses, self.settings = book, stresses, settings
        self._lines = {line.name: line for line in lines if not line.part_of}
        if unknown := [site for site in book.classes if site not in self._lines]:
            raise InputError(
                f"check.classes.{unknown[0]}: there is no such site; choose from "
                + ", ".join(self._lines)
            )
        self.rows: list[Classed] = []
        self.covered: dict[str, str] = {}
        self.gaps: list[str] = []
        self._refusals: dict[str, str] = {}  # why the code has no class for a site
        self.approach = book.approach or self._usual()
        rest = [site for site in self._lines if not self._add(site, self.approach, own=True)]
        for site in sorted(rest, key=lambda site: self._lines[site].detail.kind in _DEPENDENT):
            self._cover(site)
        for site, line in self._lines.items():
            if line.detail.kind == "one_sided_butt" and not self._add(site, "nominal"):
                self._gap(site, "The root of the one-sided weld has no class")
            if self._read(site, "along") and (row := self._classed(site, ALONG)):
                self.rows.append(row)
            elif self._read(site, "along"):
                self.gaps.append(
                    f"{book.label} has no class for the stress along the weld at {site}."
                )

    def others(self, methods: Collection[Method]) -> Iterator[Finding]:
        """For comparison: with the same factors, and on the code's class where it has one."""
        taken = [(row.site, row.method) for row in self.rows]
        for (site, method), places in self._stresses.places.items():
            if method not in methods or (site, method) in taken:
                continue
            on_class = self.book.suits(method) and not chosen_curve(places[0], self.settings)
            if on_class and (row := self._classed(site, method)):
                yield replace(row.finding, class_unchecked=not row.detail_class.checked)
            elif found := self._stresses.worst(site, method, self.settings):
                yield found

    def _usual(self) -> Approach:
        """The code's usual one, unless that is nominal stress and the joint has none."""
        usual = self.book.usual_approach([line.detail.kind for line in self._lines.values()])
        if usual != "nominal" or any(self._classed(site, NOMINAL) for site in self._lines):
            return usual
        return "hot_spot"

    def _cover(self, site: str) -> None:
        """A site without a row by the check's own approach."""
        line = self._lines[site]
        whole = next((row for row in self.rows if row.detail_class.covers), None)
        others: list[Approach] = ["nominal", "notch" if line.kind == "root" else "hot_spot"]
        if site in self.book.classes:
            if any(self._add(site, approach, own=True) for approach in others):
                return
            raise InputError(f"check.classes.{site}: no stress is read there to put on that class")
        if line.detail.kind == "unloaded" and self.rows:
            self.covered[site] = "it carries no load, so the class of the loaded toe stands for it"
        elif whole is None and any(self._add(site, approach) for approach in others):
            return
        elif line.detail.kind == "beside_root" and any(map(_is_root_notch, self.rows)):
            self.covered[site] = "it is the root's own edge, which the notch stress there takes in"
        elif whole := whole or self._whole_detail():
            self.covered[site] = f"the class at {whole.site} is for the whole detail"
        else:
            self._gap(site, f"{site} is not assessed")

    def _whole_detail(self) -> Classed | None:
        """A nominal class that stands for all of the weld, which then joins the rows."""
        for site in self._lines:
            row = self._classed(site, NOMINAL)
            if row and row.detail_class.covers:
                self.rows.append(row)
                return row
        return None

    def _gap(self, site: str, what: str) -> None:
        line, label = self._lines[site], self.book.label
        local: Approach = "notch" if line.kind == "root" else "hot_spot"
        why = f"{label} has no class for it"
        if site in self._refusals:
            why = f"in {label}, {self._refusals[site]}"
        elif local in rules(self.book.code)["classes"] and not self._read(site, local):
            why = f"it needs {self._local(site, local).name}, which is not read there"
        self.gaps.append(f"{what}: {why}.")

    def _local(self, site: str, approach: Approach) -> Method:
        return self.book.method(approach, self._lines[site].kind)

    def _read(self, site: str, approach: Approach) -> bool:
        return (site, self._local(site, approach)) in self._stresses.places

    def _add(self, site: str, approach: Approach, own: bool = False) -> bool:
        """Whether the site now has a row by this approach. Only its `own` takes a user's class."""
        method = self._local(site, approach)
        if any((row.site, row.method) == (site, method) for row in self.rows):
            return True
        row = self._classed(site, method, own)
        self.rows += [row] if row else []
        return row is not None

    def _classed(self, site: str, method: Method, own: bool = False) -> Classed | None:
        """Where the site is worst. None unless all of it has a stress and a class."""
        rows = []
        for place in self._stresses.places.get((site, method), ()):
            found = self._class(site, place, own)
            if found and found.outside and not found.grade:
                self._refusals[site] = found.outside
            if not (found and found.grade):
                return None
            settings = replace(self.settings, curve=found.grade, reductions=found.reductions)
            rows.append(Classed(self._stresses.at(site, place, settings), found))
        return max(rows, key=lambda row: row.finding.severity, default=None)

    def _class(self, site: str, place: Place, own: bool) -> DetailClass | None:
        found = self.book.class_of(self._stresses.line(site, place), place)
        grade = self.book.classes.get(site) if own else None
        if not (name := self.book.users_curve(grade, place, self.settings)):
            return found
        covers, reductions = (found.covers, found.reductions) if found else (False, ())
        return DetailClass(name, USER, "", True, covers=covers, reductions=reductions)
