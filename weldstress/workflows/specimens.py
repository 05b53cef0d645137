"""The user's own tests of a case's joint, as specimens that update its prediction."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from postproc.fracture.prediction.calibration import Calibration
from postproc.fracture.prediction.forecast import Belief, Forecast, Specimen
from postproc.fracture.prediction.origins import Origin
from postproc.fracture.prediction.outlook import Fabrication, at_constant
from postproc.life.fit import Tests, doubts
from postproc.life.loads import Loads
from weldbase import Array, InputError
from weldstress.case.case import Case
from weldstress.case.load import QUANTITIES
from weldstress.case.ranges import per_resultant
from weldstress.case.sources import TableOptions, files_of, has_names
from weldstress.case.tests import has_forces_alone, read_tests
from weldstress.files import plain
from weldstress.results.base import by_row

_UNUSUAL, _ABSURD = 7, 100  # times the life that was expected, or its inverse


@dataclass(frozen=True, eq=False)
class OwnTests:
    """Their ranges are of the `quantity`, of which the case's loads swing by `size`."""

    tests: Tests
    quantity: str
    size: float
    unit: float  # the case's, in MPa or N
    file: str | None

    def specimens(
        self, origins: Sequence[Origin], made: Fabrication, model: Calibration
    ) -> list[Specimen]:
        tests = self.tests
        ratios = np.asarray(tests.terms["ratio"], dtype=float)
        means = (1 + ratios) / (2 * (1 - ratios))
        columns = zip(tests.stress_ranges, means, tests.cycles, tests.runouts, strict=True)
        return [
            Specimen(at_constant(origins, s / self.size, mean, made, model), math.log10(n), out)
            for s, mean, n, out in columns
        ]

    def compared(
        self, specimens: Sequence[Specimen], before: Belief
    ) -> tuple[dict[str, Any], list[str]]:
        """The result's fields for the tests, and warnings. Refuses tests of some other joint."""
        tests, out = self.tests, np.asarray(self.tests.runouts, dtype=bool)
        expected = np.array([Forecast(before, each.outlooks).cycles(0.5) for each in specimens])
        warnings = [*tests.warnings, *(f"The tests: {doubt}." for doubt in doubts(tests))]
        if out.all():
            warnings.append(
                "No test failed, so they show only that the life is longer than theirs."
            )
        else:
            times = float(np.median((tests.cycles / expected)[~out]))
            factor, side = max(times, 1 / times), "longer" if times > 1 else "shorter"
            said = (
                f"the tests' lives are {factor:,.0f} times {side} than published tests suggest for "
                "this joint; check their units, that they are nominal ranges, and the site"
            )
            if factor > _ABSURD:
                raise InputError(said)
            warnings += [f"{said.capitalize()}."] * (factor > _UNUSUAL)
        columns = {
            f"{self.quantity}_range": np.divide(tests.stress_ranges, self.unit),
            "ratio": tests.terms["ratio"],
            "cycles": tests.cycles,
            "runout": out,
            "expected_cycles": expected,
        }
        return {"tests": by_row(plain(columns)), "tests_file": self.file}, warnings


def own_tests(
    source: Any, case: Case, loads: Loads, options: TableOptions, **columns: Any
) -> OwnTests | None:
    """`columns` are `read_tests`' arguments that name them. The default ratio is the case's."""
    given = [name for name, value in (vars(options) | columns).items() if value is not None]
    files, by_force = files_of(source), "force" in loads.names
    if given and (source is None or isinstance(source, Tests)):
        raise InputError(f"`{given[0]}` helps to read a table of tests; give that with `tests`")
    if source is None:
        return None
    if loads.weights is None:
        raise InputError(
            "`tests` need loads that rise and fall together, and this history's do not"
        )
    if isinstance(source, Tests):
        if by_force:
            raise InputError("this joint is loaded by a force; give `tests` a column force_range")
        unused = [f"The tests' {name} is not used." for name in source.terms if name != "ratio"]
        tests = replace(source, warnings=(*source.warnings, *unused))
    elif len(files) == 1 or has_names(source):
        (table,) = options.tables(source, "tests", ())
        by_force = by_force or (not columns["stress"] and has_forces_alone(table))
        tests = read_tests(table, case.unit_system, forces=by_force, ratios=True, **columns)
    else:
        raise InputError("`tests` must be one file, a data frame or a Tests")
    ratios = np.asarray(tests.terms.get("ratio", np.full(len(tests.cycles), case.load.ratio)))
    if (
        not len(ratios)
        or ratios.dtype.kind not in "fi"
        or not (np.isfinite(ratios) & (ratios != 1)).all()
    ):
        raise InputError(
            "`tests` needs at least one specimen, and ratios that are finite and not 1"
        )
    quantity = "force" if by_force else "stress"
    size = swing_size(case, loads, loads.weights, quantity)
    if by_force and not size:
        raise InputError(
            "the tests give forces, which need joint.width and an axial load in the case; or give "
            "their nominal stress_range"
        )
    unit = getattr(case.unit_system, quantity)
    file = files[0] if files else None
    return OwnTests(replace(tests, terms={"ratio": ratios}), quantity, size, unit, file)


def swing_size(case: Case, loads: Loads, swing: Array, quantity: str) -> float:
    """In MPa of nominal stress, membrane and bending together, or in N of force."""
    per_unit = {name: float(QUANTITIES.get(name) == quantity) for name in loads.names}
    if quantity == "force" and (stress := per_resultant(case, loads.names).get("membrane")):
        per_unit["membrane"] = 1 / stress
    return float(np.abs(swing) @ list(per_unit.values()))
