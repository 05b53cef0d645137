"""The [check] and [project] tables."""

import datetime
from typing import TYPE_CHECKING, Any, Literal

from pydantic import Field, field_validator

from postproc.life.records import Metal
from postproc.life.rulebook import CHECKS, Rulebook
from weldbase.schema import Schema

if TYPE_CHECKING:
    CodeName = str
else:
    CodeName = Literal[tuple(CHECKS)]


class CheckTable(Schema):
    """One verdict to a named code, for the life that [fatigue] requires."""

    code: CodeName = Field(description="It chooses the method, the classes and the factors.")
    approach: Literal["nominal", "hot_spot", "notch"] | None = Field(
        None, description="Default: the code's usual one for the joint."
    )
    environment: Literal["air", "seawater_cp", "free_corrosion"] | None = Field(
        None,
        description="`seawater_cp` has cathodic protection. Default: air, or that of a curve in "
        "`fatigue.curve`.",
    )
    design_fatigue_factor: float = Field(
        1, ge=1, le=100, description="Multiplies the required life."
    )
    classes: dict[str, str] = Field(
        {}, description="Your own class or curve for a site, as `{ toe = 71 }`."
    )

    @field_validator("classes", mode="before")
    @classmethod
    def _numbers_too(cls, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        return {k: f"{v:g}" if type(v) in (int, float) else v for k, v in value.items()}

    def rulebook(self, material: Metal) -> Rulebook:
        return Rulebook(
            CHECKS[self.code], self.approach, self.design_fatigue_factor, self.classes, material
        )


class ProjectTable(Schema):
    """Heads the report of a check. What is left out has a blank to fill in."""

    name: str = Field("", description="Of the project.")
    author: str = Field("", description="Who made the calculation.")
    checker: str = Field("", description="Who checked it.")
    date: str = Field("", description="As text, or as a TOML date.")

    @field_validator("date", mode="before")
    @classmethod
    def _as_text(cls, value: Any) -> Any:
        return value.isoformat() if isinstance(value, datetime.date) else value
