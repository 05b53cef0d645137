"""What all tables of the case file have in common."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from weldbase import InputError
from weldbase.explain import explain


class Schema(BaseModel):
    """Frozen, with no unknown keys, no text taken for a number, and no inf or nan."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", strict=True, allow_inf_nan=False, defer_build=True
    )

    @classmethod
    def checked(cls, values: Mapping[str, Any], *path: str) -> Self:
        """The table of these values. An InputError names the keys as standing under `path`."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise InputError(explain(error, cls, path)) from None
