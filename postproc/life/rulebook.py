"""A design code, with the choices that the engineer makes within it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from geometries.lines import WeldLine
from postproc.life import curves
from postproc.life.classes import (
    Approach,
    DetailClass,
    aluminium_grade,
    approach_of,
    class_curve,
    classify,
)
from postproc.life.codes import DEFAULT, codes, rules
from postproc.life.pairing import chosen_curve
from postproc.life.records import Metal, Place, Settings
from postproc.stress.method import Method
from postproc.stress.methods import METHODS, USUAL
from postproc.stress.methods.nominal import ALONG, NOMINAL, THROAT
from postproc.stress.methods.notch import NOTCH
from weldbase import InputError

CHECKS = {data["check"]["name"]: code for code, data in codes().items() if "check" in data}


@dataclass(frozen=True)
class Rulebook:
    """`code` is the name of a code's file. `classes` holds the user's own, by site."""

    code: str
    approach: Approach | None = None
    design_fatigue_factor: float = 1.0
    classes: Mapping[str, str] = field(default_factory=dict)
    material: Metal = "steel"

    def __post_init__(self) -> None:
        offered = [name for name in rules(self.code)["classes"] if name != "along"]
        if self.approach and self.approach not in offered:
            raise InputError(
                f"check.approach = {self.approach!r}: {self.label} has no classes for it here; "
                f"choose from {', '.join(offered)}"
            )
        if self.material == "aluminium" and not self.terms.get("aluminium"):
            others = [n for n, code in CHECKS.items() if rules(code)["check"].get("aluminium")]
            raise InputError(
                f"check.code: {self.label} is for steel; for aluminium choose {' or '.join(others)}"
            )
        for site, grade in self.classes.items():
            try:
                curves.curve(self._curve_of(grade))
            except InputError as error:
                raise InputError(f"check.classes.{site}: {error}") from None

    @property
    def terms(self) -> Mapping[str, Any]:
        terms: Mapping[str, Any] = rules(self.code)["check"]
        return terms

    @property
    def label(self) -> str:
        return str(rules(self.code)["label"])

    @property
    def methods(self) -> list[Method]:
        """Those that a check reads, whichever others are asked for."""
        notch = [NOTCH] if self.approach == "notch" else []
        return [*(self.method("hot_spot", kind) for kind in USUAL), *notch, NOMINAL, THROAT]

    def method(self, approach: Approach, kind: str = "toe") -> Method:
        """For a kind of line. Hot-spot stress has no meaning at a root, whose throat is checked."""
        if approach == "notch":
            return NOTCH
        if approach == "along":
            return ALONG
        if kind == "root":
            return THROAT
        if approach == "nominal":
            return NOMINAL
        own = METHODS[self.terms.get(f"hot_spot_{kind}", self.terms["hot_spot"])]
        return own if kind in own.lines or own.kind != "hot-spot" else USUAL[kind]

    def suits(self, method: Method) -> bool:
        """Whether the code's classes are for this method's kind of stress."""
        own = self.method("hot_spot")
        return method.kind in (own.kind, "nominal", "notch") and method.is_classed

    def usual_approach(self, kinds: Collection[str | None]) -> Approach:
        """For a joint with these kinds of detail."""
        if any(kind in kinds for kind in self.terms.get("nominal_for", ())):
            return "nominal"
        approach: Approach = self.terms.get("approach", "nominal")
        return approach

    def class_of(self, line: WeldLine, place: Place) -> DetailClass | None:
        """The code's class, with the name of its curve as the `grade`."""
        assert place.method and place.thickness
        approach = approach_of(place.method)
        found = classify(self.code, approach, line, place.thickness)
        if not (found and found.grade):
            return found
        if self.material == "aluminium" and self.code == DEFAULT:
            grade = aluminium_grade(approach, found.grade)
            why = f"{found.why}; the aluminium class for steel's {found.grade}"
            found = replace(found, grade=str(grade) if grade else None, why=why, checked=False)
        return replace(found, grade=found.grade and self._curve_of(found.grade))

    def users_curve(self, grade: str | None, place: Place, given: Settings) -> str | None:
        """That of the user's `grade` for a site, or else one that is named for the method.

        The latter must be this code's or the user's own. One curve for all leaves out the throat.
        """
        if grade:
            return self._curve_of(grade)
        if isinstance(given.curve, str) and place.method is THROAT:
            return None
        name = chosen_curve(place, given)
        return name if name and curves.curve(name).code in (self.code, "user") else None

    def _curve_of(self, grade: str) -> str:
        """A user's grade may be a curve's whole name."""
        if ":" in grade:
            return grade
        return class_curve(self.code, grade, self.material == "aluminium")

    def settings(self, given: Settings, stated: Collection[str], variable: bool) -> Settings:
        """With the code's factors wherever the user has `stated` none, and the longer life."""
        keys = ["load_factor", "strength_factor", *(["miner_sum"] if variable else [])]
        imposed = {key: self.terms[key] for key in keys if key in self.terms and key not in stated}
        source = ": ".join(filter(None, [self.label, self.terms.get("factors")]))
        required = {
            key: life * self.design_fatigue_factor
            for key in ("required_cycles", "required_repeats", "required_years")
            if (life := getattr(given, key))
        }
        return replace(
            given,
            **imposed,
            **required,
            imposed=dict.fromkeys(imposed, source),
            holds=self.terms.get("holds", {}),
            unfactored=True,
        )
