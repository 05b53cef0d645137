"""The two loads on an endless prism that plane strain leaves out: shear and stress along z.

Under shear every point moves along z, by w(x, y). Then τ_xz = G·∂w/∂x and τ_yz = G·∂w/∂y, and
equilibrium is ∇²w = 0: one unknown for each node. Stress along z is uniform.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fea.assembly import gradient_products
from fea.direct import Direct
from fea.field import StressField
from fea.material import Elastic
from fea.recovery import averaged_stress
from fea.solve import LIMIT, SolveError
from geometries.mesh import Mesh
from weldbase import Array

# With this material, a displacement (G·w, 0) has σ_xx = τ_xz and σ_xy = τ_yz/2.
_UNIT = Elastic(1.0, 0.0)


@dataclass(frozen=True, eq=False, kw_only=True)
class AntiplaneField(StressField):
    """Its first load is the shear, and its second a stress of 1 along z."""

    gradients: StressField

    def unaveraged(self, targets: Array) -> Array:
        return _out_of_plane(self.gradients.unaveraged(targets))


def antiplane_field(mesh: Mesh, held: Array, forces: Array) -> AntiplaneField:
    """Of a plane mesh whose `held` nodes do not move, under nodal `forces` along z."""
    rows, columns, products = gradient_products(mesh)
    pointers = np.searchsorted(rows, np.arange(len(mesh.points) + 1))
    upper = sparse.csr_array((products[:, 0, 0] + products[:, 1, 1], columns, pointers))
    system, loads = Direct(upper, 1, held), forces[:, None]
    w = system.solve(loads, np.zeros_like(loads))
    if not np.linalg.norm((system.times(w) - loads)[~held]) < LIMIT * np.abs(forces).sum():
        raise SolveError("the solution under shear is not to be trusted: its residual is too large")
    u, blocks = np.stack([w, 0 * w], axis=-1), {mesh.kind: mesh.cells}
    slopes = StressField(
        mesh.points, blocks, averaged_stress(mesh.points, blocks, u, _UNIT), u, _UNIT
    )
    return AntiplaneField(mesh.points, blocks, _out_of_plane(slopes.stress), gradients=slopes)


def _out_of_plane(slopes: Array) -> Array:
    """From (..., 1, 3, 3) to the stress (..., 2, 3, 3). What is NaN stays so."""
    stress = np.concatenate([0 * slopes, 0 * slopes], axis=-3)
    stress[..., 0, 2, :2] = stress[..., 0, :2, 2] = slopes[..., 0, 0, :2] * [1, 2]
    stress[..., 1, 2, 2] += 1
    return stress
