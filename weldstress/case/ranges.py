"""The ranges in a case's [load], in N and MPa."""

from collections.abc import Sequence

import numpy as np

from weldbase import Array
from weldstress.case.case import Case
from weldstress.case.load import QUANTITIES


def load_ranges(case: Case, names: Sequence[str]) -> Array:
    """The signed ranges in [load], in N and MPa."""
    units = case.unit_system
    return np.array([case.load.range_of(name) * getattr(units, QUANTITIES[name]) for name in names])
