"""The [initiation] table."""

from typing import Literal, Self

from pydantic import Field, model_validator

from weldbase.schema import Schema

Steel = Literal["ms4361-haz", "e70t-1"]


class InitiationTable(Schema):
    """What `weldstress initiation` needs."""

    source: Literal["model", "formulas"] = Field(
        "model",
        description="Of the notch factors and K. Ho and Lawrence's `formulas` cover cruciform, "
        "butt and lap joints.",
    )
    residual_stress: float | None = Field(
        None, description="At toes and roots. Default: each one's cyclic yield strength."
    )
    static_bending: float = Field(
        0,
        description="A nominal bending stress that does not vary, as from clamping; positive with "
        "tension on the upper surface.",
    )
    toe_material: Steel | None = Field(
        None, description="From Ho and Lawrence's table. Default `ms4361-haz`."
    )
    root_material: Steel | None = Field(None, description="Likewise. Default `e70t-1`.")
    toe_tensile_strength: float | None = Field(
        None, gt=0, description="Of the heat-affected zone; estimates its properties instead."
    )
    root_tensile_strength: float | None = Field(None, gt=0, description="Of the weld metal.")
    relaxation: bool = Field(True, description="The mean stress relaxes at constant amplitude.")

    @model_validator(mode="after")
    def _one_material_each(self) -> Self:
        for kind in ("toe", "root"):
            if getattr(self, f"{kind}_material") and getattr(self, f"{kind}_tensile_strength"):
                raise ValueError(
                    f"give initiation.{kind}_material or initiation.{kind}_tensile_strength, "
                    "not both"
                )
        return self
