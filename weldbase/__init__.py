"""What every package shares: the error for bad input, and the names of two types."""

from collections.abc import Callable
from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Progress: TypeAlias = Callable[[str], None]  # is told each stage of the work, in words for people


class InputError(ValueError):
    """The input cannot be used. The message names the key, the value and what would be right.

    It names a function's argument in backticks, or starts with "argument = value". The command
    line puts its flags in their place.
    """
