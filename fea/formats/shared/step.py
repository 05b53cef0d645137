"""What a result file holds, before any of it is taken as a stress."""

import importlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from weldbase import Array, InputError

ORDER = ("xx", "yy", "zz", "xy", "yz", "xz")


@dataclass(frozen=True, eq=False)
class FileShells:
    """Shells with each one's own results, in the file's units and in global axes.

    `cells` has the eight slots of `fea.shells.surface`. `stress` is (cell, slot, face, 6) in
    `ORDER`, with the face against the cell's normal first. `forces` (cell, slot, 6) are the forces
    and moments with which the nodes hold each cell. NaN stands for what the file lacks, and
    `lacks` says what to do about a missing stress. `membranes` marks cells without bending.
    """

    cells: Array
    thickness: Array
    stress: Array
    forces: "Array | None" = None
    numbers: "Array | None" = None
    membranes: "Array | None" = None
    lacks: str = "have the solver write the stress on both faces"


@dataclass(frozen=True, eq=False)
class FileStep:
    """One step of a file, in the file's units. Cells have VTK's node order and meshio's names.

    `labels` names the components of those arrays for which the file does, and `order` is the
    format's own order of a symmetric tensor, if it has one. `step` is the solver's own number,
    `steps` the highest, and `readable` lists them if some are missing. `cell_values` holds arrays
    by name and kind of cell. `sets` gives the rows of each named set of nodes.
    """

    points: Array
    blocks: dict[str, Array]
    arrays: dict[str, Array]
    cell_arrays: Sequence[str] = ()
    labels: dict[str, Sequence[str]] = field(default_factory=dict)
    order: Sequence[str] | None = None
    step: int = 1
    steps: int = 1
    readable: Sequence[int] = ()
    shells: FileShells | None = None
    cell_values: Mapping[str, Mapping[str, Array]] = field(default_factory=dict)
    sets: Mapping[str, Array] = field(default_factory=dict)
    calculix_nodes: "Array | None" = None  # their numbers, which show what is an expanded shell
    warnings: tuple[str, ...] = ()

    @property
    def numbers(self) -> Sequence[int]:
        """Those of the steps that can be read."""
        return self.readable or range(1, self.steps + 1)


@dataclass(frozen=True)
class Format:
    """`read` takes a file and a step, or None for the last. It may raise whatever it runs into.

    The format without `suffixes` is tried on the files that no other one claims.
    """

    suffixes: tuple[str, ...]
    read: Callable[[Path, int | None], FileStep]


def chosen_step(step: int | None, steps: int) -> int:
    """The last one, unless another is asked for."""
    return static_step(step, range(1, max(steps, 1) + 1))["step"]


def static_step(
    step: int | None, static: Iterable[int], others: Mapping[int, str] | None = None
) -> dict[str, Any]:
    """A `FileStep`'s fields for one of the `static` steps. `others` says what the rest are."""
    numbers, others = sorted(set(static)), others or {}
    if others and (not numbers or (step in others and step not in numbers)):
        step = step if step in others else max(others)
        raise InputError(
            f"step {step} of the file is {others[step or 0]}, whose stresses are not those of a "
            "load; only static steps are read"
            + (f", which are {steps_text(numbers)}" if numbers else ", and the file has none")
        )
    numbers = numbers or [1]
    if step is not None and step not in numbers:
        raise InputError(f"`step` is {step}, but the file has {steps_text(numbers)}")
    return {
        "step": numbers[-1] if step is None else step,
        "steps": numbers[-1],
        "readable": numbers,
    }


def steps_text(numbers: Sequence[int]) -> str:
    if len(numbers) == 1:
        return f"only step {numbers[0]}"
    if numbers[-1] - numbers[0] == len(numbers) - 1:
        return f"steps {numbers[0]} to {numbers[-1]}"
    return f"steps {', '.join(map(str, numbers))}"


def library(module: str, extra: str, path: Path) -> Any:
    """A reader that comes with one of the package's extras."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(
            f"{path.suffix} files need the extra `{extra}`: pip install 'weldstress[{extra}]'"
        ) from None


def untried(what: str) -> str:
    return (
        f"The reader for {what} has not been tried on a file that another program wrote; compare "
        "a stress with your own post-processor."
    )
