"""Through-thickness linearisation at the weld toe."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from postproc.stress.method import Limits, Method
from postproc.stress.probe import Probe, Trace, Values
from postproc.stress.section import NOT_PLAIN, at_turning_toe, linearised, tractions


def _read(probe: Probe) -> Values:
    """The linear stress with the force and moment of the section under the toe.

    Only the plate's side of the section is used, since averaging would mix in the weld.
    """
    cut = probe.plate.under
    if np.isnan(cut.thickness).all():
        return probe.nothing(NOT_PLAIN)
    found = tractions(probe.field, probe.plate.origins, cut)
    if probe.plate.turns:
        values = at_turning_toe(probe)
    else:
        values = linearised(probe, cut, found.force, found.moment)
    return replace(values, trace=Trace("depth", found.depths, found.stress[..., 0]))


def _of_one_size(length: float) -> Iterator[str]:
    yield (
        "Elements of one size miss part of the peak at a sharp toe, which TTWT integrates; "
        "compare it with dong, or remove model.element_size."
    )


TTWT = Method(
    "ttwt",
    rank=40,
    read=_read,
    reads="section",
    limits=Limits(
        element=0.4,
        of_one_size=_of_one_size,
        if_averaged="Stresses averaged at the toe's nodes mix in the weld; compare dong.",
    ),
    lines=("toe", "tube"),
    unaveraged=True,
)
