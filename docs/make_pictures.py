"""Regenerates docs/images: each joint's drawing, and the README's picture of a result.

python docs/make_pictures.py
"""

import io
import tomllib
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

import weldstress as ws
from geometries.joints import JOINTS
from weldstress.case.template import new_case
from weldstress.output.pictures.drawing import drawing_of

IMAGES = Path(__file__).with_name("images")
MOST_BYTES = 120_000


def example(joint: str) -> ws.Case:
    return ws.Case(**tomllib.loads(new_case(joint)))


def save(figure: Figure, name: str, dpi: int) -> None:
    """With a palette, which makes the file a third of the size."""
    drawn, path = io.BytesIO(), IMAGES / f"{name}.png"
    figure.savefig(drawn, dpi=dpi, bbox_inches="tight")
    image = Image.open(drawn).convert("RGB")
    image.quantize(256, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)
    if path.stat().st_size > MOST_BYTES:
        raise SystemExit(f"{path} is over {MOST_BYTES:,} bytes; lower its dpi")


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    for joint in JOINTS:
        save(drawing_of(example(joint)).sheet().draw(Figure()), joint, 120)

    methods = ["lse_0410", "one_mm", "notch", "throat"]
    result = ws.run(
        example("cruciform").with_values({"model.methods": methods, "load.bending_range": 20})
    )
    figure = Figure((9, 3.9), layout="constrained")
    left, right = figure.subplots(1, 2, gridspec_kw={"wspace": 0.06})
    result.plot("weld", ax=left)
    result.plot("sn", ax=right)
    legend = right.get_legend()
    legend.set_bbox_to_anchor((0.01, 0.02), right.transAxes)
    legend.set_loc("lower left")
    legend.set_frame_on(True)
    legend.get_frame().set(alpha=1, linewidth=0)
    right.set_ylim(bottom=5)
    save(figure, "result", 150)


if __name__ == "__main__":
    main()
