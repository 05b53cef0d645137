"""A case's joint in mm."""

from dataclasses import replace

from geometries.section.outline import Outline, outline
from geometries.section.shape import Shape
from weldbase import InputError
from weldstress.case.case import Case
from weldstress.case.load import QUANTITIES
from weldstress.case.traffic import standing_wheel


def case_shape(case: Case) -> Shape:
    """The joint in mm, with the case's wheel on it if it is a deck."""
    shape = case.joint.scaled(case.unit_system.length).shape()
    if unknown := {load.name for load in shape.loads} - set(QUANTITIES):
        raise InputError(f"a joint's loads are called {', '.join(QUANTITIES)}, not {min(unknown)}")
    return replace(shape, loads=[*shape.loads, *standing_wheel(case, shape.bay)])


def case_outline(case: Case) -> Outline:
    return outline(case_shape(case), case.notch_radius, case.model.root_rounding)
