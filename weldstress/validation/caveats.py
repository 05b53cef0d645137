"""What the checks do not show."""

from postproc.life.codes import codes
from postproc.life.curves import curves


def not_matched() -> list[str]:
    return [
        "Plane strain is 20 % below the solid model at the rib toe of Yuan's specimen.",
        "Yuan's R² of 0.6519 (his Table 5.3) cannot be reproduced; the 0.6485 of his appendix is.",
        "Kober's combination model is built as he states it, and gives 3 to 92 % more life than "
        "he prints for flaws that are not round.",
        "Maddox's printed 1.46 and 1.49 contradict his own equation, which gives 3.2.",
        "Ho and Lawrence's root lives come out unsafe against their tests, and their lap joint's "
        "notch factors cannot be reproduced.",
        "The orthotropic deck has been compared with CalculiX on the same mesh, but with no "
        "published deck or test.",
        "Tubular joints with a modelled weld, X joints, and the root under a gusset or a narrow "
        "cover plate have been compared with no independent model.",
    ]


def unchecked() -> list[str]:
    """The constants that were compared with no source at all, after a word on the others."""
    names = [curve.name for curve in curves() if not curve.checked]
    blocks = [
        f"{rules['label']} {name}".replace("_", " ")
        for rules in codes().values()
        for name, block in _blocks(rules)
        if "checked" not in block and not name.startswith("classes")
    ]
    return [
        "No standard was itself opened. A checked constant agrees with open transcriptions, papers "
        "or reports, which its data file names.",
        f"Curves: {', '.join(names)}.",
        f"Rules: {', '.join(blocks)}.",
        "The choice of class for each detail, but for most of EN's and the hot-spot classes of the "
        "IIW and DNV.",
        "A check's partial factors and allowed damage, but for AASHTO's, and the seawater curves "
        "of the IIW and ASME.",
        "DNV's read-out points on tubes, and the parts of the traffic models that a result names.",
        "The weld stress in Poutiainen's formula, taken here as the nominal stress in the throat.",
        "The edge crack's weight function, which is verified against independent solutions but "
        "not against its source.",
    ]


def _blocks(rule: dict[str, object], name: str = "") -> list[tuple[str, dict[str, object]]]:
    if "source" in rule:
        return [(name, rule)]
    inner = ((key, value) for key, value in rule.items() if isinstance(value, dict))
    return [block for key, value in inner for block in _blocks(value, f"{name} {key}".strip())]
