"""Variable amplitude: the tables [load.spectrum], [load.weibull] and [load.history]."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from weldbase.schema import Schema

NotNegative = Annotated[float, Field(ge=0)]
SheetName = Annotated[str | None, Field(description="The sheet of a workbook that has several.")]
Decimal = Annotated[
    Literal[".", ","] | None, Field(description="The decimal mark, if the file leaves it in doubt.")
]
HeaderRow = Annotated[
    int | None, Field(ge=0, description="The line of the columns' names, or 0 if there is none.")
]
Encoding = Annotated[
    str | None, Field(description='The code page, as "cp1250", if it is in doubt.')
]
ColumnUnit = Annotated[
    str | None, Field(description='The unit of columns that state none, as "microstrain".')
]
Where = Annotated[
    str | list[str] | None, Field(description='Keeps only these rows, as "sensor=A".')
]
Files = str | Annotated[list[str], Field(min_length=1)]
PerYear = Annotated[float | None, Field(gt=0, description="Gives the life in years.")]


class SpectrumTable(Schema):
    """Blocks of cycles, each a stress range or a multiple of the ranges in [load]."""

    scale: list[NotNegative] | None = Field(
        None, min_length=1, description="Each block's range as a multiple of the ranges in [load]."
    )
    stress_range: list[NotNegative] | None = Field(
        None,
        min_length=1,
        description="Each block's nominal stress range, in place of `scale`. It is membrane "
        "stress, or is shared in the proportion of any ranges in [load].",
    )
    cycles: list[NotNegative] | None = Field(
        None, min_length=1, description="Each block's number of cycles in one repeat."
    )
    ratio: list[float] | None = Field(
        None, description="Each block's minimum over maximum load. Default: that of [load]."
    )
    file: Files | None = Field(
        None, description="A table of counted cycles instead, or a list of tables."
    )
    column_unit: ColumnUnit = None
    where: Where = None
    sheet: SheetName = None
    decimal: Decimal = None
    header_row: HeaderRow = None
    encoding: Encoding = None
    repeats_per_year: PerYear = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        sizes = self.scale or self.stress_range
        if self.file is not None:
            if sizes or self.cycles or self.ratio:
                raise ValueError("give either file, or scale or stress_range with cycles")
        elif self.scale and self.stress_range:
            raise ValueError("give scale or stress_range, not both")
        elif not sizes or not self.cycles:
            raise ValueError(
                "give scale and cycles, as [1, 0.5] and [100, 10000], or stress_range and cycles, "
                "or a file"
            )
        elif len({len(sizes), len(self.cycles), len(self.ratio or sizes)}) > 1:
            name = "scale" if self.scale else "stress_range"
            raise ValueError(f"{name}, cycles and ratio need one entry for each block")
        elif self.column_unit or self.where or self.header_row is not None or self.encoding:
            raise ValueError("column_unit, where, header_row and encoding go with a file")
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

    file: Files = Field(
        description="A table with one column for each load, or a list of tables in order of time."
    )
    columns: dict[str, str | int] | None = Field(
        None,
        min_length=1,
        description='The name or number of the column of each load, as `{ membrane = "sg1" }`. '
        "Default: the columns that are named after the joint's loads.",
    )
    repeating: bool = Field(
        False, description="Close the residue, as the history repeats; else it is half cycles."
    )
    column_unit: ColumnUnit = None
    where: Where = None
    sheet: SheetName = None
    decimal: Decimal = None
    header_row: HeaderRow = None
    encoding: Encoding = None
    repeats_per_year: PerYear = None
