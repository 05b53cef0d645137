"""Predicted over observed life in the tests of Kober (1993).

Run: python cases/compare_flaws.py. A ratio above 1 is unsafe.
"""

import csv
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from postproc.fracture.crack import LoadBlock
from postproc.fracture.embedded import MODELS, FlawModel, grow_embedded
from postproc.fracture.laws import growth_law


def read(name: str) -> list[dict[str, str]]:
    with (Path(__file__).parent / "data" / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def kober(weld: str, basis: str, model: FlawModel, law: str) -> Iterator[float]:
    """As in his predictions, the whole length of the final crack serves as the final radius."""
    for row in read("kober1993_flaws.csv"):
        if (row["weld"], row["size_basis"]) == (weld, basis):
            axes = float(row["calc_minor_mm"]) / 2, float(row["calc_major_mm"]) / 2
            loading = LoadBlock.constant(float(row["calc_stress_range_mpa"]))
            final = float(row["final_crack_mm"])
            growth = grow_embedded(model, *axes, final, growth_law(law), loading)
            yield growth.cycles / float(row["calc_life_cycles"])


def show(label: str, found: Iterator[float]) -> None:
    ratios = sorted(found)
    spread = f"{ratios[0]:.2f} | {median(ratios):.2f} | {ratios[-1]:.2f}"
    print(f"| {label} | {len(ratios)} | {spread} | {sum(ratio > 1 for ratio in ratios)} |")


def heading(*labels: str) -> None:
    columns = [*labels, "Tests", "Least", "Median", "Most", "Unsafe"]
    print("| " + " | ".join(columns) + " |\n" + "|---" * len(columns) + "|")


def main() -> None:
    heading("Weld", "Size", "Model", "Law")
    for weld in ("transverse_groove", "longitudinal_fillet"):
        runs = [("halo", model, "kober:hsla") for model in MODELS]
        runs.append(("flaw", "circumscribed", "kober:hsla"))
        runs += [(basis, "circumscribed", "bs7910:simple-air") for basis in ("halo", "flaw")]
        for basis, model, law in runs:
            label = f"{weld.split('_')[1]} | {basis} | {model} | {law}"
            show(label, kober(weld, basis, model, law))


if __name__ == "__main__":
    main()
