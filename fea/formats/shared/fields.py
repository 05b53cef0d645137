"""From a file's arrays to stress fields in N, mm and MPa."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fea.field import StressField
from fea.formats.shared import arrays
from fea.formats.shared.region import Body, filled, rounding
from fea.formats.shared.step import FileStep
from fea.material import Elastic
from fea.recovery import averaged_stress
from weldbase import Array, InputError

_SAMPLES = 6  # of the rounding error
_MISFIT = 0.03  # the most by which a file's stresses may differ from those of its displacements


@dataclass(frozen=True, eq=False)
class FileFields:
    """`nodal` has stresses at the nodes. `elastic` can give each cell's own, if the file allows.

    A field's first load is the file's. In a field from displacements, further loads are random
    samples of the error that the file's few digits cause, so whatever is read comes with its own.
    """

    nodal: StressField
    elastic: StressField | None
    name: str
    components: Sequence[str] | None
    warnings: tuple[str, ...] = ()


def from_stresses(
    results: FileStep,
    body: Body,
    length: float,
    unit: float,
    name: str | None = None,
    components: Sequence[str] | None = None,
) -> FileFields:
    """`length` is the file's unit of length in mm, and `unit` that of its stress in MPa."""
    tensors = arrays.stress_in(results, body.dimension, name, components)
    stress, interpolated = filled(body, tensors.at(body.nodes) * unit, zeros_are_gaps=True)
    if np.isnan(stress).any(axis=(1, 2)).all():
        raise InputError(
            f"{tensors.name} is zero or missing all round the toe in step {results.step}; "
            "choose a loaded `step`, or have the solver write the stresses there"
        )
    nodal, elastic = StressField(body.points, body.blocks, stress[:, None]), None
    candidates = list(arrays.displacements_in(results, body.dimension).values())
    if len(candidates) == 1 and (u := _moved(results, body, candidates[0], length)) is not None:
        each = np.broadcast_to(nodal.stress, (*u.shape[:2], 3, 3))
        elastic = StressField(body.points, body.blocks, each, u, _fitted(body, u[:, :1], stress))
    warnings = tensors.warnings
    if interpolated:
        warnings += (
            f"{tensors.name} has no values at mid-side nodes; they are interpolated from the "
            "corners. For the elements' full accuracy use the displacements, with `modulus`.",
        )
    return FileFields(nodal, elastic, tensors.name, tensors.components, warnings)


def from_displacements(
    results: FileStep, body: Body, length: float, material: Elastic, name: str | None = None
) -> FileFields:
    name, values = arrays.displacement_in(results, body.dimension, name)
    u = _moved(results, body, values, length)
    if u is None:
        raise InputError(
            f"{name} is zero or missing at nodes near the toe in step {results.step}; choose a "
            "loaded `step`, or have the solver write it at every node, mid-side nodes included"
        )
    stress = _averaged(body, u, material)
    if stress is None:
        raise InputError(
            "an element near the toe is flat, as when the file's coordinates have too few digits "
            "for its size; drop `modulus` to use the file's stresses, or write a binary file"
        )
    nodal = StressField(body.points, body.blocks, stress)
    return FileFields(nodal, replace(nodal, displacement=u, material=material), name, None)


def _averaged(body: Body, displacement: Array, material: Elastic) -> "Array | None":
    """The nodal stresses, or None if an element has no volume."""
    try:
        return averaged_stress(body.points, body.blocks, displacement, material)
    except np.linalg.LinAlgError:
        return None


def _moved(results: FileStep, body: Body, values: Array, length: float) -> "Array | None":
    """The displacement (node, load, axis) and samples of its rounding; None if it has gaps."""
    raw = values[body.nodes]
    u, gaps = filled(body, raw.astype(float) * length, zeros_are_gaps=False)
    if gaps or np.isnan(u).any():
        return None
    if any((u[cells] == 0).all(axis=(1, 2)).any() for cells in body.blocks.values()):
        return None
    # A misplaced node acts like an error in its displacement, by the displacement's gradient.
    centred = body.points - body.points.mean(axis=0)
    gradient = np.linalg.lstsq(centred, u - u.mean(axis=0))[0]
    misplaced = rounding(results.points[body.nodes, : body.dimension]) @ np.abs(gradient)
    error = np.hypot(rounding(raw), misplaced) * length
    samples = np.random.default_rng(0).uniform(-1, 1, (len(u), _SAMPLES, body.dimension))
    return np.concatenate([u[:, None], samples * error[:, None]], axis=1)


def _fitted(body: Body, displacement: Array, stress: Array) -> Elastic | None:
    """The material that turns the file's displacements into its stresses, if there is one.

    Lamé's constants come from σ = 2με + λ·tr(ε)·I by least absolute errors, which the few nodes at
    a singular corner do not sway. A plane-stress file gets the plane-strain material that gives
    the same stresses in the plane.
    """
    d, known = body.dimension, ~np.isnan(stress).any(axis=(1, 2))
    strain = _averaged(body, displacement, Elastic(1.0, 0.0))
    if strain is None:
        return None
    strain, target = strain[known, 0, :d, :d], stress[known, :d, :d].reshape(-1, d * d)
    volume = np.trace(strain, axis1=1, axis2=2)[:, None, None] * np.eye(d)
    terms = np.stack([2 * strain, volume], axis=-1).reshape(-1, d * d, 2)
    size = np.linalg.norm(target, axis=1)
    if not np.isfinite(terms).all():
        return None
    weights = np.ones(len(target))
    for _ in range(12):
        normal = np.einsum("n,nca,ncb->ab", weights, terms, terms, optimize=True)
        shear, lame = np.linalg.lstsq(normal, np.einsum("n,nca,nc->a", weights, terms, target))[0]
        misfit = np.linalg.norm(terms @ [shear, lame] - target, axis=1)
        weights = 1 / np.maximum(misfit, 1e-6 * size.mean())
    if shear <= 0 or lame < -0.1 * shear or np.median(misfit) > _MISFIT * np.median(size):
        return None
    poisson = lame / (2 * (lame + shear))
    return Elastic(2 * shear * (1 + poisson), poisson)
