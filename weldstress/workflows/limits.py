"""How large a model may be."""

from fea.linear import may_iterate
from fea.memory import memory_available, memory_needed
from weldbase import InputError
from weldstress.case.case import Case
from weldstress.case.traffic import at_mid_span

MOST_UNKNOWNS = {2: 2_000_000, 3: 4_000_000}


class TooLargeError(InputError):
    """The mesh is beyond the limit, or would not fit in memory."""

    @property
    def reason(self) -> str:
        return str(self.args[0])

    def __str__(self) -> str:
        return (
            f"the mesh is too large for memory: it has {self.reason}. Raise or remove "
            "model.element_size, or lower model.refinement"
        )


def memory_for(dofs: float, case: Case) -> float:
    """The peak bytes of solving so many unknowns of this case."""
    iterated = case.model.element_name == "Q20" and not case.joint.is_solid
    deck = bool(case.load.wheel or case.load.traffic)
    if deck and case.model.dimension == 3 and may_iterate() and at_mid_span(case):
        dofs /= 2  # one half is factorised at a time
    return memory_needed(dofs, case.model.dimension, iterated, deck)


def check_size(dofs: float, case: Case, most: int | None = None, solved: int | None = None) -> None:
    """Of the model's unknowns, only so many may be `solved`, as the rest are their images."""
    dimension = case.model.dimension
    limit = min(most or MOST_UNKNOWNS[dimension], MOST_UNKNOWNS[dimension])
    count = f"about {float(f'{dofs:.2g}'):,.0f} unknowns"
    if dofs > limit:
        raise TooLargeError(f"{count}, and the limit in {dimension}D is {limit:,}")
    if dofs > 30_000 and (need := memory_for(solved or dofs, case)) > (free := memory_available()):
        raise TooLargeError(
            f"{count}, which need {need / 1e9:.1f} GB of memory where {free / 1e9:.1f} GB is free"
        )
