"""DNV-RP-C203's effective hot-spot stress, by its methods A and B."""

from dataclasses import replace

import numpy as np

from postproc.stress.components import larger, principal
from postproc.stress.method import Limits, Method
from postproc.stress.surface import ReadOuts
from weldbase import Array


def effective(stress: Array) -> Array:
    """max(√(σ² + 0.81τ²), α·|σ₁|, α·|σ₂|), signed. α = 0.9 is that of the safest class, C2."""
    across, shear = stress[..., 0], stress[..., 2]
    combined = np.copysign(np.hypot(across, 0.9 * shear), across)
    return larger(combined, 0.9 * larger(*principal(stress)))


DNV_A = Method(
    "dnv_a",
    rank=80,
    read=ReadOuts({0.5: 1.5, 1.5: -0.5}),
    reads="surface",
    scalar=effective,
    turns=90,
    turned_factor=0.9,
    approach="DNV",
    steel="dnv:D",
    limits=Limits(element=1),
    on_request=True,
)
DNV_B = replace(DNV_A, name="dnv_b", rank=90, read=ReadOuts({0.5: 1.12}))
