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
from weldstress.output.text.check import verdict_lines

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


def verdict_picture() -> Figure:
    """A gusset's verdict, over the stress on the whole joint and at the end of its weld."""
    result = ws.run(IMAGES.parents[1] / "cases/gusset.toml")
    verdict, details = verdict_lines(result.check)[:2]
    figure = Figure((9.5, 3.9), layout="constrained")
    top, below = figure.subfigures(2, 1, height_ratios=(1, 6))
    top.text(0.01, 0.62, verdict, size=14, weight="bold")
    top.text(0.01, 0.14, details, size=10)
    left, right = below.subplots(1, 2)
    result.plot("solid", ax=left)
    result.plot("solid", result.check.site, ax=right)
    return figure


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    for joint in JOINTS:
        save(drawing_of(example(joint)).sheet().draw(Figure()), joint, 120)
    save(verdict_picture(), "result", 140)


if __name__ == "__main__":
    main()
