"""A life under a given stress, and counted cycles."""

from weldbase.units import UNITS
from weldstress.output.text.cells import Grid, Shown, figures
from weldstress.results.cycles import CountedCycles
from weldstress.results.life import LifeResult

_LABELS = {
    "cycles_per_repeat": "cycles in one repeat",
    "largest_range": "largest range",
    "equivalent_range": "equivalent range",
    "design_range": "design range",
    "damage": "damage in one repeat",
    "repeats": "life in repeats",
    "cycles": "life in cycles",
    "years": "life in years",
    "utilisation": "utilisation",
}


def life_shown(result: LifeResult) -> Shown:
    """Each correction stands before the quantity that it changes."""
    unit = UNITS[result.units].stress_label
    rows = [["column", result.column]] if result.column else []
    rows += [["rainflow residue", result.residue]] if result.residue else []
    after = {"design_range": "stress", "cycles" if result.repeats is None else "repeats": "life"}
    for name, label in _LABELS.items():
        rows += [
            [f"  {each['name']}, factor on {each['acts_on']}", figures(each["factor"])]
            for each in result.corrections
            if each["acts_on"] == after.get(name)
        ]
        if (value := getattr(result, name)) is not None:
            rows.append([label + (f" ({unit})" if "range" in name else ""), figures(value)])
    return [f"{result.curve}: {result.curve_source}", "", Grid(["quantity", "value"], rows)]


def cycles_line(result: CountedCycles) -> str:
    largest = figures(float(result.ranges.max(initial=0)))
    total = f"{result.counts.sum():,.1f} cycles"
    return f"{total}; the largest range is {largest}. Residue: {result.residue}."
