"""The [source] and [[weld]] tables, by which a case assesses the user's own model."""

import re
from collections import Counter
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from weldbase import InputError
from weldbase.schema import Schema
from weldbase.units import StressUnit

Coordinates = Annotated[list[float], Field(min_length=3, max_length=3)]
_OF_A_SOURCE = {
    "model": ("methods",),
    "load": ("steps", "ratio", "spectrum", "weibull", "history"),
    "material": ("name", "poisson"),
}


class SourceTable(Schema):
    """Your own shell or solid model, in place of [joint]."""

    file: str = Field(min_length=1, description="Its result file.")
    deck: str | None = Field(
        None,
        min_length=1,
        description="The solver's input, where the results lack the mesh, thicknesses or sets.",
    )
    units: Literal["mm", "in", "m"] | None = Field(
        None, description="The file's, with stress in MPa, ksi or Pa. Default: the case's."
    )
    stress_unit: StressUnit | None = Field(
        None, description="The file's, if it is not that of its `units`."
    )
    thickness: float | None = Field(
        None, gt=0, description="Of the shells for which the file has none, in the case's units."
    )
    modulus: float | None = Field(
        None,
        gt=0,
        description="Computes the solids' stresses from their displacements, with this Young's "
        "modulus in the case's units and `material.poisson`.",
    )
    field: str | None = Field(
        None, description="The solids' stress array, if the file has several."
    )
    components: list[str] | None = Field(
        None, description='Their order in that array, as `["xx", "yy", "zz", "xy", "xz", "yz"]`.'
    )


class WeldTable(Schema):
    """One weld of the [source]. Without any, every weld line that can be found is assessed."""

    name: str = Field(
        min_length=1,
        description="Its name in the results. Alone, it is one that `weldstress welds` gives.",
    )
    nodes: str | None = Field(None, min_length=1, description="A node set along it.")
    through: list[Coordinates] | None = Field(
        None, min_length=1, description="Or a few points on it, in the file's coordinates."
    )
    plates: list[Annotated[int, Field(ge=1)]] | None = Field(
        None,
        min_length=1,
        description="Only the toes on these plates, as `weldstress welds` numbers them.",
    )
    factor: float | None = Field(
        None, ge=1, le=10, description="Multiplies its stresses, for what the model cannot see."
    )
    both_faces: bool = Field(
        False, description="On shells, also reads the back of a plate that runs on past the weld."
    )
    thickness: float | None = Field(
        None, gt=0, description="On solids, the plate's, in place of the measured one."
    )
    edge: bool | None = Field(
        None, description="On solids, whether the toe is on a plate's edge (type b)."
    )

    @field_validator("through", mode="before")
    @classmethod
    def _one_point_too(cls, value: Any) -> Any:
        flat = isinstance(value, list) and value and not isinstance(value[0], list)
        return [value] if flat else value

    @model_validator(mode="after")
    def _named_once(self) -> Self:
        if self.nodes and self.through:
            raise ValueError("give weld.nodes or weld.through, not both")
        return self


def step_factors(given: Any) -> Any:
    """With each step's number as text, as TOML has it."""
    if given is None:
        return None
    example = "give each step's number once with its factor, as { 1 = 1, 2 = -1 }"
    if not isinstance(given, dict) or not all(re.fullmatch(r"[0-9]{1,9}", str(n)) for n in given):
        raise ValueError(example)
    factors = {str(int(number)): factor for number, factor in given.items()}
    if len(factors) < len(given) or not any(factors.values()):
        raise ValueError(f"{example}; not all may be 0")
    if any(type(x) in (int, float) and abs(x) > 1e12 for x in factors.values()):
        raise ValueError("a factor is over 1e12")
    return factors


def weld_tables(given: Any) -> Any:
    """Checks each table alone, so that a fault says which of them it is in."""
    if not isinstance(given, list):
        raise ValueError("write [[weld]], with two brackets, above each weld's keys")
    tables = []
    for number, table in enumerate(given, start=1):
        try:
            tables.append(WeldTable.checked(table, "weld"))
        except InputError as error:
            raise ValueError(f"in [[weld]] number {number}: {error}") from None
    for name, count in Counter(table.name for table in tables).items():
        if count > 1:
            raise ValueError(f"weld.name = {name!r} stands {count} times; give each its own")
    return tables


def check_source(case: Any) -> None:
    """Raises ValueError for keys that belong to the other kind of case."""
    if case.source is None:
        if case.joint is None:
            raise ValueError(
                "joint is missing; add it (The joint's type and dimensions.), or a [source] with "
                "your own model"
            )
        if case.weld or case.load.steps:
            key = "[[weld]]" if case.weld else "load.steps"
            raise ValueError(f"{key} is for your own model; it needs [source] in place of [joint]")
        return
    if case.joint is not None:
        raise ValueError("give [joint] or [source], not both")
    for table, allowed in _OF_A_SOURCE.items():
        for key in getattr(case, table).changed_keys:
            if key not in allowed:
                raise ValueError(
                    f"{table}.{key} is for a [joint]; with a [source], [{table}] takes "
                    + ", ".join(allowed)
                )
    if case.check and case.check.approach == "nominal":
        raise ValueError(
            "check.approach = 'nominal' needs a [joint], as a mesh has no nominal stress; choose "
            "hot_spot or notch"
        )
