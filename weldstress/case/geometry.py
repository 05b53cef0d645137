"""A case's joint in mm."""

from dataclasses import replace

from geometries.joints.shared.base import Joint
from geometries.section.outline import Outline, outline
from geometries.section.shape import Shape
from postproc.life.loads import IN_THE_PLATE
from weldbase import InputError
from weldstress.case.case import Case
from weldstress.case.load import QUANTITIES
from weldstress.case.traffic import moving_loads, standing_wheel


def case_joint(case: Case) -> Joint:
    """The joint in mm."""
    return case.joint.scaled(case.unit_system.length)


def load_names(case: Case) -> list[str]:
    """Those of the joint's unit loads, and of a moving wheel's positions."""
    if case.joint.is_solid:
        standing_wheel(case, None)  # which refuses one
        return list(case.joint.solid_loads)
    shape = case_shape(case)
    return [*dict.fromkeys(own.name for own in shape.loads), *moving_loads(case, shape.bay)]


def case_shape(case: Case) -> Shape:
    """An extruded joint in mm, with the case's wheel on it if it is a deck."""
    shape = case_joint(case).shape()
    if unknown := {load.name for load in shape.loads} - set(
        known := [n for n in QUANTITIES if n not in IN_THE_PLATE]
    ):
        raise InputError(f"a joint's loads are called {', '.join(known)}, not {min(unknown)}")
    return replace(shape, loads=[*shape.loads, *standing_wheel(case, shape.bay)])


def case_outline(case: Case) -> Outline:
    return outline(case_shape(case), case.notch_radius, case.model.root_rounding)
