"""Variable amplitude: the tables [load.spectrum], [load.weibull] and [load.history]."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from weldbase.schema import Schema

NotNegative = Annotated[float, Field(ge=0)]
SheetName = Annotated[str | None, Field(description="The sheet of a workbook that has several.")]
Decimal = Annotated[
    Literal[".", ","] | None, Field(description="The decimal mark, if the file leaves it in doubt.")
]
PerYear = Annotated[float | None, Field(gt=0, description="Gives the life in years.")]


class SpectrumTable(Schema):
    """Blocks of cycles, each a multiple of the ranges in [load]."""

    scale: list[NotNegative] | None = Field(
        None, min_length=1, description="Each block's range as a multiple of the ranges in [load]."
    )
    cycles: list[NotNegative] | None = Field(
        None, min_length=1, description="Each block's number of cycles in one repeat."
    )
    ratio: list[float] | None = Field(
        None, description="Each block's minimum over maximum load. Default: that of [load]."
    )
    file: str | None = Field(
        None, description="A table with the columns `scale`, `cycles` and perhaps `ratio`, instead."
    )
    sheet: SheetName = None
    decimal: Decimal = None
    repeats_per_year: PerYear = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.file is not None:
            if self.scale or self.cycles or self.ratio:
                raise ValueError("give either file, or scale and cycles")
        elif not self.scale or not self.cycles:
            raise ValueError("give scale and cycles, as [1, 0.5] and [100, 10000], or a file")
        elif len({len(self.scale), len(self.cycles), len(self.ratio or self.scale)}) > 1:
            raise ValueError("scale, cycles and ratio need one entry for each block")
        return self


class WeibullTable(Schema):
    """A long-term distribution, in which the ranges in [load] are exceeded once."""

    shape: float = Field(ge=0.2, le=20, description="The shape parameter h; 2 is Rayleigh's.")
    cycles: float = Field(ge=2, description="The number of cycles in one repeat.")
    reference_cycles: float | None = Field(
        None, ge=2, description="The ranges are exceeded once in so many cycles. Default: `cycles`."
    )
    repeats_per_year: PerYear = None


class HistoryTable(Schema):
    """Loads sampled in time. They take the place of the ranges in [load]."""

    file: str = Field(description="A table with one column for each load.")
    columns: dict[str, str] | None = Field(
        None,
        min_length=1,
        description='The column of each load, as `{ membrane = "gauge 1" }`. Default: the columns '
        "that are named after the joint's loads.",
    )
    repeating: bool = Field(
        False, description="Close the residue, as the history repeats; else it is half cycles."
    )
    sheet: SheetName = None
    decimal: Decimal = None
    repeats_per_year: PerYear = None
