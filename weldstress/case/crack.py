"""The [crack] table."""

from typing import Literal, Self

from pydantic import Field, model_validator

from weldbase.schema import Schema


class ParisTable(Schema):
    """A growth law of your own: da/dN = coefficient·ΔK^exponent."""

    coefficient: float = Field(gt=0, description="C.")
    exponent: float = Field(gt=0, description="m.")
    units: Literal["N-mm", "MPa-m", "mm-MPa-m", "ksi-in"] = Field(
        description="Of C and the threshold. `N-mm`: mm and MPa√mm. `MPa-m`: m and MPa√m. "
        "`mm-MPa-m`: mm and MPa√m. `ksi-in`: inch and ksi√in."
    )
    threshold: float = Field(0, ge=0, description="The ΔK under which nothing grows.")
    second_stage: list[float] | None = Field(
        None, min_length=2, max_length=2, description="[C, m] above the ΔK where the lines cross."
    )


class CrackTable(Schema):
    """What `weldstress crack` grows."""

    site: str | None = Field(None, description="A toe or a root. `--site` overrides it.")
    law: str | None = Field(
        None,
        description="A published law. Default `bs7910:simple-air`, or its marine "
        "law if `check.environment` is seawater.",
    )
    paris: ParisTable | None = Field(None, description="Your own law, instead.")
    initial_size: float | None = Field(
        None,
        gt=0,
        description="Depth of a toe crack. Default 0.15 mm more than any undercut. A root crack "
        "starts as the unfused face.",
    )
    final_size: float | None = Field(
        None, gt=0, description="Default: 0.8 of the plate at a toe; most of the way out at a root."
    )
    shape: Literal["surface", "edge"] = Field(
        "surface",
        description="A toe crack is semi-elliptical, or an `edge` crack all along the toe.",
    )
    aspect: float = Field(
        0.2, ge=0.02, le=2, description="A surface crack's initial depth over its half-length."
    )
    path: Literal["curved", "straight"] = Field(
        "curved",
        description="A root crack turns to where it opens most, or runs `straight` on as in the "
        "handbook solutions.",
    )
    toughness: float | None = Field(
        None,
        gt=0,
        description="Ends the life when K at the peak load reaches it. MPa√mm or ksi√in.",
    )
    required_cycles: float | None = Field(
        None, gt=0, description="Gives the largest tolerable flaw. Default: the life in [fatigue]."
    )
    life_factor: float = Field(
        2,
        ge=1,
        le=100,
        description="Divides the crack's life in years to give the inspection interval.",
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.law and self.paris:
            raise ValueError("give crack.law or crack.paris, not both")
        if self.initial_size and self.final_size and self.final_size <= self.initial_size:
            raise ValueError(
                f"crack.final_size = {self.final_size:g} must be above crack.initial_size = "
                f"{self.initial_size:g}"
            )
        return self
