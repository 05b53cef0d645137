"""What a result file holds, before any of it is taken as a stress."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from weldbase import Array, InputError


@dataclass(frozen=True, eq=False)
class FileStep:
    """One step of a file, in the file's units. Cells have VTK's node order and meshio's names.

    `labels` names the components of those arrays for which the file does, and `order` is the
    format's own order of a symmetric tensor, if it has one. `step` counts from 1.
    """

    points: Array
    blocks: dict[str, Array]
    arrays: dict[str, Array]
    cell_arrays: Sequence[str] = ()
    labels: dict[str, Sequence[str]] = field(default_factory=dict)
    order: Sequence[str] | None = None
    step: int = 1
    steps: int = 1


@dataclass(frozen=True)
class Format:
    """`read` takes a file and a step, or None for the last. It may raise whatever it runs into.

    The format without `suffixes` is tried on the files that no other one claims.
    """

    suffixes: tuple[str, ...]
    read: Callable[[Path, int | None], FileStep]


def chosen_step(step: int | None, steps: int) -> int:
    """The last one, unless another is asked for."""
    steps = max(steps, 1)
    if step is not None and not 1 <= step <= steps:
        choice = "has only step 1" if steps == 1 else f"has steps 1 to {steps}"
        raise InputError(f"`step` is {step}, but the file {choice}")
    return step or steps
