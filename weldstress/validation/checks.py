"""Each outside value beside ours."""

import math
import tomllib
from collections.abc import Callable, Iterator
from functools import partial
from importlib.resources import files
from typing import Any

from fea.nafems import le1, le10
from postproc.fracture.crack import Crack, LoadBlock
from postproc.fracture.embedded import grow_embedded
from postproc.fracture.growth import grow
from postproc.fracture.laws import growth_law, paris
from postproc.fracture.materials import cyclic_material
from postproc.fracture.notches import cruciform_toe
from postproc.fracture.total_life import total_life
from postproc.life.curves import curve
from weldbase import Progress
from weldbase.units import INCH, KSI
from weldstress.case.case import Case
from weldstress.case.loads import read_all_loads
from weldstress.results.validation import Comparison, Validation
from weldstress.validation.caveats import not_matched, unchecked
from weldstress.validation.hole import HoledPlate
from weldstress.workflows.analysis import analyse, mesh_case
from weldstress.workflows.crack import grow_crack
from weldstress.workflows.run import case_result, run


def _joint(entry: dict[str, Any]) -> Iterator[Comparison]:
    """The joint is solved once, for all its references' loads."""
    case = Case(**entry["tables"])
    cases = [
        case.with_values({"load": each["load"]}) if "load" in each else case
        for each in entry["reference"]
    ]
    loads = [read_all_loads(each) for each in cases]
    idle = set.intersection(*(set(each.idle) for each in loads))
    analysis = analyse(cases[0], mesh_case(cases[0]), idle=list(idle))
    for reference, loaded, acting in zip(entry["reference"], cases, loads, strict=True):
        result = case_result(loaded, analysis, acting)
        under = "".join(f", {key.removesuffix('_range')}" for key in reference.get("load", ()))
        for site, method, theirs in reference["expected"]:
            ours = getattr(result.row(site, method), reference.get("field", "stress_range"))
            name, quantity = entry["name"] + under, f"{site} {method}"
            yield Comparison(
                name, quantity, ours, theirs, reference["tolerance"], reference["source"]
            )


def _elasticity() -> Iterator[Comparison]:
    yield Comparison("NAFEMS LE1", "σ_yy", le1(), 92.7, 0.005, "NAFEMS")
    yield Comparison("NAFEMS LE10", "σ_yy", le10(), -5.38, 0.01, "NAFEMS")
    holed = run(Case(joint=HoledPlate(), load={"membrane_range": 100}))
    yield Comparison(
        "Hole in a wide plate", "notch", holed.rows[0].stress_range, 300, 0.005, "Kirsch"
    )


def _root_intensity() -> Iterator[Comparison]:
    for t, leg, penetration, theirs in (
        (25, 15, 0, 525.0),
        (25, 15, 0.5, 332.3),
        (12, 7.071, 0, 368.0),
    ):
        joint = {"type": "cruciform", "load_carrying": True, "penetration": penetration}
        joint |= {"thickness": t, "attachment_thickness": t, "leg": leg, "leg_attachment": leg}
        ours = grow_crack(Case(joint=joint, load={"membrane_range": 100}), "root").k_range
        name = f"Cruciform t = {t}, load-carrying, penetration {penetration}"
        yield Comparison(name, "root ΔK", ours, theirs, 0.01, "NGSolve")


def _lives() -> Iterator[Comparison]:
    for name, theirs in (("iiw:90", 3.944e7), ("ec3:90", 6.261e7)):
        ours = float(curve(name).cycles(40.0, variable=True))
        yield Comparison(
            f"40 MPa in a spectrum on {name}", "cycles", ours, theirs, 0.001, "closed form"
        )

    plain = Crack(lambda a: math.sqrt(math.pi * a))
    ours = grow(plain, paris(5.21e-13, 3, units="N-mm"), LoadBlock.constant(100), 0.1, 10).cycles
    yield Comparison(
        "Crack with Y = 1, 0.1 to 10 mm", "cycles", ours, 1.962e6, 0.001, "closed form"
    )

    for model, percent in (("circumscribed", 28.83), ("inscribed", 32.67), ("equivalent", 29.10)):
        law, loading = growth_law("kober:hsla"), LoadBlock.constant(207)
        ours = grow_embedded(model, 5, 6, 74.5, law, loading).cycles  # type: ignore[arg-type]
        yield Comparison(
            f"Fillet flaw 9, {model}", "cycles", ours, percent * 5592, 0.01, "Kober 1993"
        )

    toe = cruciform_toe(cyclic_material("ms4361-haz"), *(INCH * v for v in (0.5, 0.4, 0.4, 0.2)))
    life = total_life(toe, (25 * KSI, 0), (10 * KSI, 2 * KSI), residual_stress=34 * KSI)
    yield Comparison("Worked example", "cycles", life.cycles, 367e3, 0.02, "Ho and Lawrence 1983")


def groups() -> dict[str, Callable[[], Iterator[Comparison]]]:
    """The work behind the checks, by name."""
    folder = files("weldstress.validation")
    joints = {
        entry["name"]: partial(_joint, entry)
        for name in ("references.toml", "solids.toml")
        for entry in tomllib.loads((folder / name).read_text("utf-8"))["case"]
    }
    return {"Elasticity": _elasticity, **joints, "Root cracks": _root_intensity, "Lives": _lives}


def validate(progress: Progress | None = None) -> Validation:
    """Recompute every reference case, which takes some minutes.

    `progress` is a function that is called with each case's name.

    Returns a tuple with one comparison for each value, whose `passed` says if all are within their
    tolerance. Raises no error for a value that is not.
    """
    found: list[Comparison] = []
    for name, group in groups().items():
        if progress:
            progress(name)
        found += group()
    result = Validation(found)
    result.not_matched, result.unchecked = not_matched(), unchecked()
    return result
