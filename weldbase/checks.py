"""Checks of input, given by keyword so that the error can name it. None passes."""

import math
from collections.abc import Collection

from weldbase import InputError


def positive(**values: float | None) -> None:
    for key, value in values.items():
        if value is not None and not 0 < value < math.inf:
            raise InputError(f"{key} = {value:g}; give a finite number above 0")


def not_negative(**values: float | None) -> None:
    for key, value in values.items():
        if value is not None and not 0 <= value < math.inf:
            raise InputError(f"{key} = {value:g}; give a finite number, 0 or more")


def finite(**values: float | None) -> None:
    for key, value in values.items():
        if value is not None and not math.isfinite(value):
            raise InputError(f"{key} = {value:g}; give a finite number")


def plausible_stress(**values: float | None) -> None:
    positive(**values)
    for key, value in values.items():
        if value is not None and not 1e-3 <= value <= 1e4:
            raise InputError(f"{key} = {value:g} MPa; give 0.001 to 10000 MPa, and check its unit")


def within(low: float, high: float, unit: float = 1.0, /, **values: float | None) -> None:
    """The limits are in N, mm and MPa, of which the values' `unit` holds so many."""
    for key, value in values.items():
        if value is not None and not low <= value * unit <= high:
            raise InputError(
                f"`{key}` is {value:g}; give a number from {low / unit:.3g} to {high / unit:.6g}"
            )


def one_of(choices: Collection[str], /, **values: str) -> None:
    for key, value in values.items():
        if value not in choices:
            raise InputError(f"`{key}` is {value!r}; choose from {', '.join(choices)}")


def only_with(needed: str, given: object, /, **values: object) -> None:
    """Refuse arguments that would have no effect without the one that is `needed`."""
    for key, value in values.items():
        if value is not None and given is None:
            raise InputError(f"`{key}` goes with {needed}")
