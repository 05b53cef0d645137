"""A case's loading, in N and MPa."""

from postproc.life.loading import Constant, Loading
from postproc.life.loads import Loads
from weldbase import InputError
from weldstress.case import signals
from weldstress.case.case import Case
from weldstress.case.geometry import case_shape
from weldstress.case.load import QUANTITIES
from weldstress.case.ranges import check_ranges, load_ranges
from weldstress.case.traffic import moving_wheel, traffic_history


def read_loads(case: Case) -> Loads:
    """Read the case's loading, with the files that it names."""
    load, units, shape = case.load, case.unit_system, case_shape(case)
    names = list(dict.fromkeys(own.name for own in (*shape.loads, *moving_wheel(case, shape.bay))))
    check_ranges(case, names)
    if case.fatigue.misalignment and "membrane" not in names:
        raise InputError("fatigue.misalignment is for a joint under load.membrane_range; remove it")
    if load.traffic:
        return Loads(names, None, traffic_history(case))
    if load.history:
        kinds = {name: QUANTITIES[name] for name in names}
        return Loads.in_time(names, signals.history(load.history, kinds, units))
    loading: Loading = Constant(ratio=load.ratio)
    if load.spectrum:
        loading = signals.spectrum(load.spectrum, load.ratio)
    elif load.weibull:
        loading = signals.weibull(load.weibull, load.ratio)
    return Loads(names, load_ranges(case, names), loading)
