"""The [load.wheel] and [load.traffic] tables."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from weldbase.schema import Schema


class WheelTable(Schema):
    """The patch through which `force_range` presses on a deck."""

    x: float = Field(description="Its centre across the deck, from the middle rib's centre.")
    z: float | None = Field(
        None, gt=0, description="Its centre along the ribs, from a cross-beam. Default: mid-span."
    )
    width: float = Field(gt=0, description="Across the deck, with any spread through surfacing.")
    length: float = Field(gt=0, description="Along the ribs, likewise.")


class TrafficTable(Schema):
    """Vehicles that roll the wheel along the deck, past the section at the wheel's `z`."""

    vehicles_per_year: float | None = Field(None, gt=0, description="Gives the life in years.")
    axle_positions: list[float] = Field(
        [0], min_length=1, max_length=20, description="Each axle's distance behind the first."
    )
    axle_factors: list[Annotated[float, Field(gt=0)]] | None = Field(
        None, description="Each axle's wheel load as a multiple of `force_range`. Default 1."
    )
    paths: list[float] = Field(
        [0],
        min_length=1,
        max_length=41,
        description="The wheel's offsets across the deck from `x`.",
    )
    shares: list[Annotated[int, Field(ge=0, le=1000)]] | None = Field(
        None,
        description="How many vehicles of one repeat take each path, as [7, 18, 50, 18, 7]. "
        "Default: one each.",
    )

    @model_validator(mode="after")
    def _one_each(self) -> Self:
        for key, other in (("axle_factors", "axle_positions"), ("shares", "paths")):
            given = getattr(self, key)
            if given is not None and (len(given) != len(getattr(self, other)) or not sum(given)):
                raise ValueError(f"{key} needs one entry for each of {other}, and not all 0")
        return self
