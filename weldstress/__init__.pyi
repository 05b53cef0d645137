# The public API. A name that is added here is promised to every later release.

from geometries.details import Detail as Detail
from geometries.joints.shared.base import Joint as Joint
from geometries.joints.shared.base import Length as Length
from geometries.section.actions import Mirror as Mirror
from geometries.section.actions import Pin as Pin
from geometries.section.actions import Support as Support
from geometries.section.actions import Traction as Traction
from geometries.section.actions import plate_end as plate_end
from geometries.section.shape import Root as Root
from geometries.section.shape import Shape as Shape
from geometries.section.shape import Toe as Toe
from geometries.section.shape import Via as Via
from postproc.fracture.flaws import Flaw as Flaw
from postproc.fracture.laws import law_from_sn_line as law_from_sn_line
from postproc.life.curves import curve as curve
from postproc.life.fit import Tests as Tests
from weldbase import InputError as InputError
from weldstress.case.case import Case as Case
from weldstress.case.case import load_case as load_case
from weldstress.output.pictures.drawing import draw as draw
from weldstress.results.check import Check as Check
from weldstress.results.crack import CrackResult as CrackResult
from weldstress.results.initiation import InitiationResult as InitiationResult
from weldstress.results.rows import Row as Row
from weldstress.results.run import Result as Result
from weldstress.results.size import SizeResult as SizeResult
from weldstress.results.stored import load_result as load_result
from weldstress.results.study import StudyResult as StudyResult
from weldstress.results.study import load_study as load_study
from weldstress.study.runner import run_study as run_study
from weldstress.validation.checks import validate as validate
from weldstress.workflows.converge import converge as converge
from weldstress.workflows.crack import grow_crack as grow_crack
from weldstress.workflows.export import export as export
from weldstress.workflows.extract import extract as extract
from weldstress.workflows.fillet import assess_fillet as assess_fillet
from weldstress.workflows.fit import fit_curve as fit_curve
from weldstress.workflows.fit import fit_terms as fit_terms
from weldstress.workflows.flaw import assess_flaw as assess_flaw
from weldstress.workflows.initiation import initiation_life as initiation_life
from weldstress.workflows.life import life as life
from weldstress.workflows.rainflow import rainflow as rainflow
from weldstress.workflows.run import run as run
from weldstress.workflows.size import size as size

__version__: str
