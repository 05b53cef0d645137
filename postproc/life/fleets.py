"""The vehicles that cross a deck, and the codes' own by name. Sizes are in N and mm."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np


class Wheel(NamedTuple):
    """Tyres side by side, which share its force equally: their offsets from its centre."""

    offsets: Sequence[float]
    tyre_width: float

    @property
    def width(self) -> float:
        return max(self.offsets) - min(self.offsets) + self.tyre_width


class Axle(NamedTuple):
    """It lies `behind` the first one, and has the `force` on each wheel, which is of a `kind`."""

    behind: float
    force: float
    kind: int


@dataclass(frozen=True)
class Fleet:
    """All patches are `length` long. An axle's other wheel, if any, is `track` to the left.

    A repeat has mix × share of each of the `vehicles` on each of the `paths`.
    """

    wheels: Sequence[Wheel]
    length: float
    vehicles: Sequence[Sequence[Axle]]
    mix: Sequence[int]
    paths: Sequence[float]
    shares: Sequence[int]
    track: float | None = None

    @property
    def heaviest(self) -> Axle:
        return max((axle for axles in self.vehicles for axle in axles), key=lambda a: a.force)


@cache
def traffic_rules() -> dict[str, Any]:
    return tomllib.loads((files("postproc.life") / "data" / "traffic.toml").read_text("utf-8"))


def named_fleet(name: str, mix: str | None = None) -> Fleet:
    """With any dynamic allowance. `mix` chooses among a model's mixes of several vehicles."""
    model = traffic_rules()["models"][name]
    kinds, factor = list(model["wheels"]), model.get("dynamic_factor", 1) / 2

    def wheel(tyres: Sequence[float]) -> Wheel:
        places = np.arange(len(tyres)) * (tyres[0] + model.get("tyre_gap", 0))
        return Wheel((places - places.mean()).tolist(), tyres[0])

    def axles(own: dict[str, Any]) -> list[Axle]:
        columns = zip(np.cumsum([0, *own["gaps"]]), own["axles"], own["wheels"], strict=True)
        return [Axle(float(at), factor * load, kinds.index(kind)) for at, load, kind in columns]

    return Fleet(
        [wheel(tyres) for tyres in model["wheels"].values()],
        model["length"],
        [axles(vehicle) for vehicle in model["vehicles"]],
        model["mixes"][mix] if "mixes" in model else [1],
        *(model[key] for key in ("paths", "shares", "track")),
    )
