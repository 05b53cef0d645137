"""The [load.wheel] and [load.traffic] tables."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from postproc.life.fleets import traffic_rules
from weldbase.schema import Schema


class WheelTable(Schema):
    """Where a wheel presses on a deck. A named traffic model has its own patches."""

    x: float | None = Field(
        None,
        description="Its centre across the deck, from the middle rib's centre. Under traffic, the "
        "default is a search for the worst position.",
    )
    z: float | None = Field(
        None, gt=0, description="Its centre along the ribs, from a cross-beam. Default: mid-span."
    )
    width: float | None = Field(None, gt=0, description="Its patch, across the deck.")
    length: float | None = Field(None, gt=0, description="Its patch, along the ribs.")
    surfacing: float = Field(
        0,
        ge=0,
        description="The surfacing's thickness. A patch spreads through it at 45°, so it grows by "
        "twice this each way.",
    )


class TrafficTable(Schema):
    """Vehicles that roll along the deck, past the section at the wheel's `z`."""

    model: Literal["flm3", "flm4", "aashto"] | None = Field(
        None,
        description="EN 1991-2's fatigue load model 3 or 4, or AASHTO's fatigue truck. Default: "
        "your own vehicle, with the wheel of `force_range`.",
    )
    mix: Literal["long", "medium", "local"] | None = Field(
        None, description="Model 4's lorries: long-distance, medium-distance or local traffic."
    )
    category: Literal[1, 2, 3, 4] | None = Field(
        None,
        description="EN 1991-2's traffic category, in place of `vehicles_per_year`: 2,000,000, "
        "500,000, 125,000 or 50,000 lorries a year.",
    )
    vehicles_per_year: float | None = Field(
        None, gt=0, description="In this lane. Gives the life in years."
    )
    axle_positions: list[float] = Field(
        [0], min_length=1, max_length=20, description="Each axle's distance behind the first."
    )
    axle_factors: list[Annotated[float, Field(gt=0)]] | None = Field(
        None, description="Each axle's wheel load as a multiple of `force_range`. Default 1."
    )
    track: float | None = Field(
        None,
        description="An axle's other wheel lies at `x` minus this; 0 leaves it out. Default: the "
        "model's, or 0.",
    )
    paths: list[float] = Field(
        [0],
        min_length=1,
        max_length=41,
        description="The wheel's offsets across the deck from `x`. A model has its own.",
    )
    shares: list[Annotated[int, Field(ge=0, le=1000)]] | None = Field(
        None,
        description="How many vehicles of one repeat take each path, as [7, 18, 50, 18, 7]. "
        "Default: one each.",
    )

    @model_validator(mode="after")
    def _one_each(self) -> Self:
        if self.model and self.shares and "paths" not in self.model_fields_set:
            raise ValueError("shares needs paths, as the two replace the model's own")
        for key, other in (("axle_factors", "axle_positions"), ("shares", "paths")):
            given = getattr(self, key)
            if given is not None and (len(given) != len(getattr(self, other)) or not sum(given)):
                raise ValueError(f"{key} needs one entry for each of {other}, and not all 0")
        return self

    @model_validator(mode="after")
    def _suits_the_model(self) -> Self:
        rule = traffic_rules()["models"].get(self.model, {})
        if rule and (own := [key for key in self.changed_keys if key.startswith("axle_")]):
            raise ValueError(f"model = {self.model!r} has its own axles; remove {own[0]}")
        if "mixes" in rule and not self.mix:
            raise ValueError(f"model = {self.model!r} needs a mix: {', '.join(rule['mixes'])}")
        if self.mix and "mixes" not in rule:
            raise ValueError("mix is for model = 'flm4'; remove it")
        if self.category and self.vehicles_per_year:
            raise ValueError("give category or vehicles_per_year, not both")
        if self.category and rule and not rule.get("has_categories"):
            raise ValueError(
                "category is EN 1991-2's; give vehicles_per_year, 365 times the trucks a day in "
                "one lane"
            )
        return self

    @property
    def per_year(self) -> float | None:
        """Vehicles."""
        if self.category:
            return float(traffic_rules()["categories"][self.category - 1])
        return self.vehicles_per_year
