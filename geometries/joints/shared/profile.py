"""A weld's measured face."""

from typing import Annotated

from pydantic import Field

IS_LENGTH = "length"  # marks a field that converts between units
Points = Annotated[list[Annotated[list[float], Field(min_length=2, max_length=2)]], IS_LENGTH]
