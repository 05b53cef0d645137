"""The name and the unit in a column's heading."""

import re

from weldbase.units import KIP, KSI
from weldstress.tables.numbers import SUPERSCRIPTS

_POUND, _PSI = KIP / 1e3, KSI / 1e3
_STRAINS = ("ε", "e", "eps", "epsilon", "strain", "strains", "str", "st", "m/m", "in/in")
# Factors to MPa, N, mm and plain numbers.
FACTORS: dict[str, dict[str, float]] = {
    "stress": {
        **dict.fromkeys(["mpa", "n/mm2", "mn/m2", "мпа"], 1.0),
        **{"pa": 1e-6, "n/m2": 1e-6, "kpa": 1e-3, "gpa": 1e3, "psi": _PSI, "ksi": 1e3 * _PSI},
    },
    "force": {
        **{"n": 1.0, "kn": 1e3, "mn": 1e6, "кн": 1e3},
        **dict.fromkeys(["lb", "lbs", "lbf"], _POUND),
        **dict.fromkeys(["kip", "kips"], 1e3 * _POUND),
    },
    "length": {"mm": 1.0, "cm": 10.0, "m": 1e3, "in": 25.4, "inch": 25.4, "ft": 304.8, "мм": 1.0},
    "count": {
        **dict.fromkeys(["cycles", "cycle", "cyc", "count", "counts", "n", "1"], 1.0),
        **{"kcycles": 1e3, "kilocycles": 1e3, "mcycles": 1e6, "megacycles": 1e6},
    },
    "ratio": {"1": 1.0, "%": 0.01},
    "strain": {
        **{prefix + name: 1e-6 for prefix in ("micro", "μ", "u") for name in _STRAINS},
        **dict.fromkeys(["ppm", "мкм/м"], 1e-6),
        **dict.fromkeys(["mm/m", "millistrain", "mstrain", "mε", "‰"], 1e-3),
        **dict.fromkeys(["strain", "ε", "m/m", "mm/mm", "in/in", "1"], 1.0),
        "%": 0.01,
    },
}
del FACTORS["strain"]["ust"], FACTORS["strain"]["ustr"]  # too like a label
FACTORS["moment"] = {
    joined: FACTORS["force"][force] * FACTORS["length"][arm]
    for force in ("n", "kn", "mn", "lb", "lbf", "kip")
    for arm in ("mm", "cm", "m", "in", "ft")
    for joined in (force + arm, f"{force}-{arm}", f"{force}.{arm}", f"{arm}-{force}")
}
TIME_UNITS = frozenset(["s", "sec", "secs", "seconds", "ms", "μs", "min", "h", "hours"])
# Of what a logger records beside its gauges
AMBIENT_UNITS = frozenset(["°c", "°f", "degc", "degf", "%rh", "hz", "°", "deg", "segments"])
_UNITS = TIME_UNITS.union(
    *FACTORS.values(),
    AMBIENT_UNITS,
    ["v", "mv", "mv/v", "volt", "volts", "ma", "g", "kg", "kgf", "bar"],
    ["mm2", "in2", "kgf/mm2", "kg/mm2", "kn/cm2", "kn/mm2", "kn/m2", "tsi", "ksf", "psf"],
    ["dan", "kp", "tf", "tonf", "ton", "tons", "tonnes", "hpa", "mbar", "kbar", "μm", "kpsi"],
)
# Units that are also words, and so count only in brackets or in a units row
_WORDS = {"1", "h", "g", "v", "m", "min", "strain", "ε", "ma", "ton", "tons", "tf", "segments"}
_WORDS |= {name for name, factor in FACTORS["count"].items() if factor == 1}
_ALONE = {*FACTORS["stress"], "kn", "kip", "kips", "lbf", "kcycles", "kilocycles", "megacycles"}
_ALONE |= {name for name, factor in FACTORS["strain"].items() if factor < 0.01}
_MULTIPLES = {
    **dict.fromkeys(["thousand", "thousands", "1000s", "1000's", "'000", "000s", "tsd"], 1e3),
    **dict.fromkeys(["million", "millions", "mio", "mill"], 1e6),
}
_POWER = r"10(?:\^|\*\*)[({]?(?P<a>[-+]?\d\d?)[)}]?|1e(?P<b>[-+]?\d\d?)|10(?P<c>-\d\d?)"
_MULTIPLE = re.compile(
    rf"(?:in)?(?:[x×*·]?(?:{_POWER})|[x×*](?P<d>10+)|(?P<e>10{{3,}})(?=[a-z]{{2}})"
    rf"|(?P<word>{'|'.join(sorted(_MULTIPLES, key=len, reverse=True))})\.?(?:of)?)"
)
_BRACKETS = re.compile(r"(.*?)\s*[(\[{（［【]\s*([^()\[\]{}（）［］【】]*?)\s*[)\]}）］】]")
_SUFFIX = re.compile(r"(.+?)(?:\s+in\s+|\s*[,/]\s*|[\s_]+)(\w+/\S+|[^\s_,/]+)")
_TIMES = re.compile(r"(.+?)(?:[\s_,]+(?:in\s+)?|\s*(?=[×*])|\s*/\s*)([x×*]?\s?(?:1|mi|th).*)", re.I)
_CLOCK = re.compile(
    r"t|(rel\w*|abs\w*|running|elapsed|test|total|step)?[\W_]?time([\W_].*|stamp)?"
    r"|date([\W_]?time)?|datum|(uhr)?zeit([\W_].*)?|elapsed|millis|micros|ms|secs?|seconds"
    r"|index|sample|scan|step|record",
    re.IGNORECASE,
)


def key(name: str) -> str:
    """What two names must share to be the same: letter case and spacing do not matter."""
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())


def unit_key(unit: str) -> str:
    text = re.sub(r"[\s^*·]", "", unit.casefold()).replace("²", "2").replace("micro-", "micro")
    return text.replace("ϵ", "ε").replace("ɛ", "ε")


def is_clock(name: str) -> bool:
    """Whether this is the name of a time, or of a count of samples."""
    return bool(_CLOCK.fullmatch(name))


def multiple(unit: str) -> tuple[float, str]:
    """'x10^3 cycles' gives 1000 and 'cycles'; a unit without a multiple gives 1 and itself."""
    text = re.sub(r"\s", "", unit.casefold()).replace("−", "-")
    text = re.sub("(?<=10)(?=[⁻⁰¹²³⁴⁵⁶⁷⁸⁹])", "^", text).translate(SUPERSCRIPTS)
    match = _MULTIPLE.match(text) or _MULTIPLE.search(text)
    if not match or (rest := text[: match.start()] + text[match.end() :]) not in {"", *_UNITS}:
        return 1.0, unit_key(unit)
    power = match["a"] or match["b"] or match["c"]
    size = 10.0 ** int(power) if power else match["d"] or match["e"] or _MULTIPLES[match["word"]]
    return float(size), rest


def unit_cell(cell: str) -> str | None:
    """The unit in a cell of a units row: '' for none, None if this is no such cell."""
    bracketed = _BRACKETS.fullmatch(cell)
    if bracketed and not bracketed[1]:
        return bracketed[2].strip("-–")
    if not cell.strip("-–"):
        return ""
    if cell[:1] in "x×" and multiple(cell)[0] != 1:
        return cell
    return cell if unit_key(cell) in _UNITS - {"1", "strain", "ε"} else None


def split_heading(heading: str) -> tuple[str, str | None]:
    """'Stress (ksi)', 'stress_ksi' and 'stress / ksi' all give the name and 'ksi'."""
    if match := _BRACKETS.fullmatch(heading):
        if unit := _bracketed_unit(match[2]):
            return match[1] or heading, unit
        return split_heading(match[1]) if match[1] else (heading, None)
    if unit_key(heading) in _ALONE:
        return heading, heading
    if (match := _TIMES.fullmatch(heading)) and multiple(match[2])[0] != 1:
        return match[1], match[2]
    match = _SUFFIX.fullmatch(heading)
    if match and (unit_key(match[2]) in _UNITS - _WORDS or match[2] == "N"):
        return match[1], match[2]
    # Elsewhere in a heading, as in 'microstrain 1', only what can be nothing but a unit counts.
    words = {word for word in re.findall(r"(?:[^\W_]|/)+", heading) if unit_key(word) in _ALONE}
    units = [word for word in words if len(word) > 2 or not word.isascii()]
    return heading, units[0] if len(units) == 1 else None


def remark(heading: str) -> str | None:
    """What stands in a heading's brackets and is no unit, as 'web' in 'SG1 (web)'."""
    match = _BRACKETS.fullmatch(heading)
    return None if not match or _bracketed_unit(match[2]) else match[2].strip("-–") or None


def _bracketed_unit(text: str) -> str | None:
    """Anything built like a unit counts as one, so that an unknown one is refused, not dropped."""
    if text.isdigit():  # the number of a channel
        return None
    for part in (text, *map(str.strip, re.split("[,;]", text))):
        bare = unit_key(part.removeprefix("in "))
        if bare in _UNITS and (part == text or len(bare) > 1):
            return part.removeprefix("in ")
    pieces = {unit_key(piece).rstrip("23") for piece in re.split(r"[/·*]", text)}
    words = {unit_key(word) for word in text.split()}
    like_one = (len(pieces) > 1 and pieces & _UNITS) or words & _ALONE or re.search("[µμ]", text)
    return text if like_one or multiple(text)[0] != 1 else None
