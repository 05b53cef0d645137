"""Paths over a surface from cell to cell, and the points on them at given distances."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from fea.shells.surface import NEXT, Surface
from fea.tensors import dot, unit
from weldbase import Array

_MOST_CELLS = 500  # on one path
_TILTS = 2, -2, 10, -10, 25, -25  # degrees by which a path is turned to keep it on the plate


@dataclass(frozen=True, eq=False)
class Paths:
    """Each path's pieces (path, piece), one in each of the `cells`; -1 after its last.

    A piece runs between the natural coordinates `starts` and `ends`, over the distances `near` to
    `far`, and in the direction `away`. It is `flipped` if its cell's normal is against the path's.
    """

    cells: Array
    starts: Array
    ends: Array
    near: Array
    far: Array
    away: Array
    flipped: Array

    @property
    def lengths(self) -> Array:
        return np.asarray(np.where(self.cells >= 0, self.far, 0).max(axis=1))

    def __getitem__(self, which: Array) -> "Paths":
        return Paths(*(getattr(self, part.name)[which] for part in fields(self)))

    @staticmethod
    def joined(parts: Sequence["Paths"]) -> "Paths":
        most = max(part.cells.shape[1] for part in parts)

        def padded(part: "Paths", name: str) -> Array:
            values = getattr(part, name)
            widths = [(0, 0), (0, most - values.shape[1]), *[(0, 0)] * (values.ndim - 2)]
            return np.pad(values, widths, constant_values=-1 if name == "cells" else 0)

        names = [each.name for each in fields(Paths)]
        return Paths(*(np.concatenate([padded(part, name) for part in parts]) for name in names))


@dataclass(frozen=True, eq=False)
class Starts:
    """Where paths start, the direction in which they leave, and the normal that they carry.

    Each has already come so far `ahead`.
    """

    cells: Array
    natural: Array
    away: Array
    normal: Array
    ahead: Array

    def __getitem__(self, which: Array) -> "Starts":
        return Starts(*(getattr(self, part.name)[which] for part in fields(self)))


def traced(surface: Surface, across: Array, starts: Starts, reach: Array) -> Paths:
    """Each lies in the plane of its direction and normal, and goes one cell beyond its `reach`.

    A path ends where `across` has no neighbour. One that ends early is tried at a slant, since it
    may only have grazed the plate's edge; its distances are then still those straight ahead.
    """
    paths = _marched(surface, across, starts, reach, 0)
    for tilt in _TILTS:
        if not len(short := np.flatnonzero(paths.lengths < 0.99 * reach)):
            break
        again = _marched(surface, across, starts[short], reach[short], tilt)
        better = again.lengths > paths.lengths[short] + 0.05 * reach[short]
        rows = np.arange(len(reach))
        rows[short[better]] = len(reach) + np.flatnonzero(better)
        paths = Paths.joined([paths, again])[rows]
    return paths


def _marched(surface: Surface, across: Array, starts: Starts, reach: Array, tilt: float) -> Paths:
    count, angle = len(reach), np.radians(tilt)
    along = np.cross(starts.normal, starts.away)
    plane = np.cos(angle) * along - np.sin(angle) * starts.away
    active, cells, natural, normal = np.arange(count), starts.cells, starts.natural, starts.normal
    origin = point = surface.at(cells, natural)
    distance, entry, pieces = starts.ahead, np.full(count, -1), []
    for number in range(_MOST_CELLS):
        each = np.arange(len(active))
        flipped = dot(surface.normals[cells], normal) < 0
        normal = surface.normals[cells] * np.where(flipped, -1, 1)[:, None]
        corners = surface.places[cells, :4]
        heights = dot(corners - origin[active, None], plane[active, None])
        crosses = ((heights > 0) != (heights[:, NEXT] > 0)) & (np.arange(4) != entry[:, None])
        shares = heights / np.where(crosses, heights - heights[:, NEXT], 1)
        exits = corners + shares[..., None] * (corners[:, NEXT] - corners)
        ahead = dot(exits - point[:, None], np.cross(plane[active], normal)[:, None])
        side = np.where(crosses, ahead, -np.inf).argmax(axis=1)
        halves, share = 4 * cells + side, shares[each, side].clip(0, 1)
        found = crosses.any(axis=1) & ((number > 0) | (ahead[each, side] > 0))
        end = np.where(found[:, None], surface.on_side(halves, share), natural)
        middle, last = surface.at(cells, (natural + end) / 2), surface.at(cells, end)
        length = np.linalg.norm(middle - point, axis=1) + np.linalg.norm(last - middle, axis=1)
        far = distance + length * np.cos(angle)
        away = unit(np.cross(along[active], normal))
        pieces.append((active, (cells, natural, end, distance, far, away, flipped)))
        twins = across[halves]
        going = found & (twins >= 0) & ((distance < reach[active]) | (number < 2))
        if not going.any():
            break
        halves, twins, share = halves[going], twins[going], share[going]
        same = surface.ends[halves, 0] == surface.ends[twins, 0]
        natural = surface.on_side(twins, np.where(same, share, 1 - share))
        active, cells, entry = active[going], twins // 4, twins % 4
        point, distance, normal = last[going], far[going], normal[going]
    tables = [np.zeros((count, len(pieces), *v.shape[1:]), v.dtype) for v in pieces[0][1]]
    tables[0] -= 1
    for number, (rows, values) in enumerate(pieces):
        for table, own in zip(tables, values, strict=True):
            table[rows, number] = own
    return Paths(*tables)


def along_edges(surface: Surface, halves: Array, forward: Array, normal: Array) -> Paths:
    """The one path over these half-edges, each taken `forward` or backward."""
    cells = halves // 4
    starts, ends = (surface.on_side(halves, (forward == last) * 1.0) for last in (False, True))
    first, middle, last = (surface.at(cells, at) for at in (starts, (starts + ends) / 2, ends))
    lengths = np.linalg.norm(middle - first, axis=1) + np.linalg.norm(last - middle, axis=1)
    far, flipped = lengths.cumsum(), surface.normals[cells] @ normal < 0
    pieces = cells, starts, ends, far - lengths, far, unit(last - first), flipped
    return Paths(*(values[None] for values in pieces))


@dataclass(frozen=True, eq=False)
class Taps:
    """Pairs of points (path, distance, 2), whose values add up by their `weights` to that at each
    distance. Those are NaN beyond a path's end.
    """

    cells: Array
    natural: Array
    away: Array
    flipped: Array
    weights: Array


def taps(surface: Surface, paths: Paths, distances: Array, centred: Array) -> Taps:
    """On a `centred` path, values are taken abreast of the cells' centres and joined by straight
    lines, as the rules ask of linear shells. On the others they are taken where they are wanted.
    """
    rows, real = np.arange(len(distances))[:, None, None], paths.cells >= 0
    lengths = np.maximum(paths.far - paths.near, 1e-30)
    piece = ((paths.near[:, None] < distances[..., None]) & real[:, None]).sum(axis=-1) - 1
    pieces = np.repeat(piece.clip(0)[..., None], 2, axis=-1)
    shares = (distances[..., None] - paths.near[rows, pieces]) / lengths[rows, pieces]
    shares = shares.clip(-0.02, 1)
    weights = np.zeros(pieces.shape) + np.array([1.0, 0.0])
    if centred.any():
        own, row = paths[centred], rows[: centred.sum()]
        share, sound = _abreast(surface, own)
        at = np.where(sound, own.near + share * lengths[centred], np.inf)
        order, last = at.argsort(axis=1, kind="stable"), sound.sum(axis=1)[:, None] - 1
        before = (at[:, None] <= distances[centred][..., None]).sum(axis=-1) - 1
        before = np.minimum(before, last - 1).clip(0)
        pair = order[row, np.stack([before, np.minimum(before + 1, last)], axis=-1)]
        first, second = np.moveaxis(at[row, pair], -1, 0)
        ratio = (distances[centred] - first) / np.where(second > first, second - first, np.inf)
        pieces[centred], shares[centred] = pair, share[row, pair]
        weights[centred] = np.stack([1 - ratio, ratio], axis=-1)
    weights[distances > 1.01 * paths.lengths[:, None]] = np.nan
    starts, ends = paths.starts[rows, pieces], paths.ends[rows, pieces]
    natural = starts + shares[..., None] * (ends - starts)
    at_pieces = (values[rows, pieces] for values in (paths.cells, paths.away, paths.flipped))
    cells, away, flipped = at_pieces
    return Taps(cells, natural, away, flipped, weights)


def _abreast(surface: Surface, paths: Paths) -> tuple[Array, Array]:
    """How far along each piece its cell's centre lies, and whether the piece passes it."""
    cells, lengths = paths.cells.clip(0), np.maximum(paths.far - paths.near, 1e-30)
    first = surface.at(cells.ravel(), paths.starts.reshape(-1, 2)).reshape(*cells.shape, 3)
    ahead = dot(surface.centres[cells] - first, paths.away)
    size = np.ptp(dot(surface.places[cells, :4], paths.away[:, :, None]), axis=-1)
    share = (ahead / lengths).clip(0, 1)
    sound = (np.abs(share * lengths - ahead) < 0.15 * size) & (lengths > 0.25 * size)
    sound &= paths.cells >= 0
    sound[~sound.any(axis=1), 0] = True
    return share, sound
