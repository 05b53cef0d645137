"""Stresses that follow from statics alone, to stand beside the model's."""

from dataclasses import replace

import numpy as np

from postproc.stress.method import JointClass, Method
from postproc.stress.probe import Probe, Values
from weldbase import Array


def _by_statics(probe: Probe, factor: float = 1.0) -> Values | None:
    """The detail's nominal stress, which is the same all along the weld."""
    detail, first = probe.line.detail, probe.line.stations[:1]
    if not (detail.membrane or detail.bending):
        return None
    membrane, bending = (
        factor * np.array([[part.get(load, 0.0) for load in probe.loads]])
        for part in (detail.membrane, detail.bending)
    )
    stress = np.multiply.outer(membrane + bending, [1, 0, 0]) + _shear(probe)
    return Values(first, first.points[:, None], stress[:, None], membrane)


def _shear(probe: Probe) -> Array:
    """(load, 3). Shear is carried by the same section as the force across the weld."""
    factors = probe.line.detail.membrane
    carried = {"shear": factors.get("membrane", 0.0), "torsion": factors.get("axial", 0.0)}
    return np.outer([carried.get(load, 0.0) for load in probe.loads], [0, 0, 1])


def _along_the_weld(probe: Probe) -> Values | None:
    """With that stress first, as the one that is counted."""
    first = probe.line.stations[:1]
    if "along" not in probe.loads or not probe.line.detail.membrane:
        return None
    stress = np.outer([load == "along" for load in probe.loads], [1, 0, 0]) + _shear(probe)
    return Values(first, first.points[:, None], stress[None, None], np.zeros((1, len(stress))))


def poutiainen_factor(weld_ratio: float, leg: float, thickness: float) -> float:
    """K = 1 + (σ_weld/σ_nom)·(1 − l/T) for a leg l up to T/2, else 1 + (σ_weld/σ_nom)·T/4l."""
    return 1 + weld_ratio * (1 - leg / thickness if leg <= thickness / 2 else thickness / (4 * leg))


def _with_weld_stress(probe: Probe) -> Values | None:
    detail, thickness = probe.line.detail, probe.line.stations.thickness[0]
    if not (detail.weld_ratio and detail.leg):
        return None
    return _by_statics(probe, poutiainen_factor(detail.weld_ratio, detail.leg, thickness))


POUTIAINEN = Method(
    "poutiainen", 100, _with_weld_stress, "statics", approach="Poutiainen", is_classed=False
)
NOMINAL = Method(
    "nominal",
    rank=110,
    read=_by_statics,
    reads="statics",
    kind="nominal",
    approach="nominal",
    steel=JointClass.NOMINAL,
    aluminium=None,
    lines=("toe", "edge"),
)
THROAT = replace(
    NOMINAL, name="throat", rank=120, steel="iiw:36", aluminium="iiw:12:aluminium", lines=("root",)
)
ALONG = replace(
    NOMINAL,
    name="parallel",
    rank=125,
    read=_along_the_weld,
    approach="along the weld",
    steel="iiw:90",
    aluminium="iiw:36:aluminium",
    lines=("toe",),
    is_along=True,
)
