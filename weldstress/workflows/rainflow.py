"""Counting a history's cycles."""

import numpy as np
from numpy.typing import ArrayLike

from postproc.life import rainflow as counting
from weldstress.case.histories import RESIDUES
from weldstress.results.cycles import CountedCycles


def rainflow(history: ArrayLike, *, repeating: bool = False) -> CountedCycles:
    """Count the cycles of a history to ASTM E1049, exactly: with no bins and no gate.

    - `history`: a sequence of samples.
    - `repeating`: whether the history repeats, which closes its residue. Otherwise the residue
      counts as half cycles.

    Returns arrays of `ranges`, `means` and `counts`, and the `starts` and `ends` of the cycles
    among the samples; `residue` names the convention. Raises InputError if a sample is masked or
    not finite.
    """
    cycles = counting.rainflow(np.asanyarray(history), repeating=repeating)
    return CountedCycles.of(cycles, residue=RESIDUES[bool(repeating)])
