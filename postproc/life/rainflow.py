"""Rainflow counting to ASTM E1049: exact, with no bins and no gate.

A pair of turning points is a closed cycle when its range is smaller than the one before and no
larger than the one after. Such pairs never overlap and may be removed in any order, so each pass
removes all of them at once. When passes stop paying, a stack finishes in linear time.
"""

from array import array
from dataclasses import dataclass

import numpy as np

from weldbase import Array, InputError

_BLOCK = 1 << 16  # samples that stay in the processor's cache
_WORTH_A_PASS = 0.01  # closed pairs per point, below which the stack is the quicker


@dataclass(frozen=True)
class Cycles:
    """Counted cycles, in no particular order."""

    ranges: Array
    means: Array
    counts: Array  # 1, or 0.5 for a half cycle
    starts: Array  # the two samples between which each cycle runs
    ends: Array


def rainflow(history: Array, *, repeating: bool = False) -> Cycles:
    """Count a history. Its residue is half cycles, or closes if the history is `repeating`."""
    samples = np.asarray(history, dtype=float)
    if samples.ndim != 1:
        raise InputError(f"a history is one sequence of samples, not of shape {samples.shape}")
    if np.ma.is_masked(history):
        at = int(np.argmax(np.ma.getmaskarray(history)))
        raise InputError(
            f"sample {at + 1} of the history is masked; to count the others, give "
            "history.compressed()"
        )
    if not np.isfinite(samples).all():
        at = int(np.argmin(np.isfinite(samples)))
        raise InputError(f"sample {at + 1} of the history is {samples[at]}; it must be finite")
    pairs: list[tuple[Array, Array]] = []
    left = [np.empty(0, dtype=np.intp)]
    for start in range(0, len(samples), _BLOCK):
        points = start + turning_points(samples[start : start + _BLOCK])
        left.append(_close(samples[points], points, pairs, finish=False))
    residue = np.concatenate(left)
    residue = residue[turning_points(samples[residue])]
    residue = _close(samples[residue], residue, pairs, finish=True)
    if repeating and len(residue) > 1:
        # From the highest peak round to itself, after an endless rise, every cycle closes.
        top = int(np.argmax(samples[residue]))
        loop = np.concatenate([residue[top:], residue[: top + 1]])
        loop = loop[turning_points(samples[loop])]
        _close(np.append(-np.inf, samples[loop]), np.append(0, loop), pairs, finish=True)
        residue = residue[:0]
    pairs.append((residue[:-1], residue[1:]))
    starts, ends = (np.concatenate(side) for side in zip(*pairs, strict=True))
    counts = np.ones(len(starts))
    counts[len(starts) - len(residue[1:]) :] = 0.5
    first, second = samples[starts], samples[ends]
    return Cycles(np.abs(first - second), (first + second) / 2, counts, starts, ends)


def turning_points(samples: Array) -> Array:
    """The indices of the peaks, the valleys and both ends. A plateau counts once."""
    if len(samples) < 2:
        return np.arange(len(samples))
    moves = samples[1:] != samples[:-1]
    if not moves.all():
        distinct = np.flatnonzero(np.append(True, moves))
        return distinct[turning_points(samples[distinct])]
    rising = samples[1:] > samples[:-1]
    turns = np.ones(len(samples), dtype=bool)
    np.not_equal(rising[1:], rising[:-1], out=turns[1:-1])
    return np.flatnonzero(turns)


def _close(values: Array, points: Array, pairs: list[tuple[Array, Array]], finish: bool) -> Array:
    """Move closed cycles from the turning points to `pairs`, and return the points that are left.

    With valleys negated, two ranges that share a point compare as their other ends do. So nothing
    is subtracted, and no rounding can break a tie.
    """
    if len(points) < 4:
        return points
    reach = values.copy()
    reach[int(values[0] > values[1]) :: 2] *= -1
    while finish or len(points) > 512:
        shrinks = reach[2:] < reach[:-2]
        closed = np.flatnonzero(shrinks[:-1] > shrinks[1:])
        if not len(closed):
            break
        if len(closed) < _WORTH_A_PASS * len(points):
            return _close_by_stack(reach, points, pairs) if finish else points
        pairs.append((points[1:][closed], points[2:][closed]))
        keep = np.ones(len(points), dtype=bool)
        keep[1:][closed] = keep[2:][closed] = False
        kept = np.flatnonzero(keep)
        reach, points = reach[kept], points[kept]
    return points


def _close_by_stack(reach: Array, points: Array, pairs: list[tuple[Array, Array]]) -> Array:
    height = reach.data
    stack, closed = array("q"), array("q")
    for index, newest in enumerate(height):
        while (
            len(stack) > 2 and newest >= height[stack[-2]] and height[stack[-1]] < height[stack[-3]]
        ):
            closed.append(stack.pop())
            closed.append(stack.pop())
        stack.append(index)
    found = points[np.asarray(closed)]
    pairs.append((found[1::2], found[::2]))
    return points[np.asarray(stack)]
