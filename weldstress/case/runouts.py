"""Which fatigue tests were stopped unbroken. One that passed for a failure would bias the fit."""

import re

import numpy as np

from weldbase import Array
from weldstress.tables import Table
from weldstress.tables.headings import key
from weldstress.tables.numbers import Cell, readings
from weldstress.tables.selection import matching
from weldstress.tables.wording import listed

_BROKEN = r"fail(ed|ure)?|fractured?|broken?|ruptured?|cracked|bruch|gebrochen"
_WHOLE = (
    rf"run_?outs?|r[./]?o\.?|(no|not|non|un|did_not|without|kein|ohne)_?({_BROKEN}|crack|break)"
    r"|censored|suspended|suspension|survived|survivor|stopped|intact|discontinued|dnf|n\.?f\.?"
    r"|durchl(ä|ae|a)ufer"
)
_SPEAKS_OF_WHOLE = re.compile(rf"(?<![a-z])({_WHOLE})(?![a-z])")
_YES = ("yes", "y", "true", "1", "x", "ja", "oui", "wahr", "*", "✓", "✔")
_NO = ("no", "n", "false", "0", "nein", "non", "falsch")
_BLANK = ("", "_", "–")
_MARKS = re.compile(r"status|state|flag|event|outcome|result|code|cens\w*|end|mark|ended")
# A life that was not reached: >2e6, 2e6+, 2e6 (run-out)
_AFTER = rf"\+|→|->|[(\[]? ?(?:{_WHOLE.replace('_', '[ _-]')}) ?[)\]]?"
_OPEN = re.compile(
    rf"(?:>[=>]?|≥|⩾|≧|over ) ?(?P<a>.+?)(?: ?(?:{_AFTER}))?|(?P<b>.+?) ?(?:{_AFTER})", re.I
)


def read_lives(table: Table, name: str) -> tuple[Array, Array]:
    """A column of cycles as written, with NaN for a blank, and whether each is a lower bound."""
    cells = table.peek(name, whole=True)
    marks = [_OPEN.fullmatch(cell) if isinstance(cell, str) else None for cell in cells]
    lives = [
        table.number(mark["a"] or mark["b"], name) if mark else np.nan if own is None else own
        for mark, own in zip(marks, table.cells(name), strict=True)
    ]
    known = np.array([isinstance(life, float) for life in lives])
    table.require(name, known, "is no number of cycles; write a run-out as >2e6")
    return np.array(lives), np.array([bool(mark) for mark in marks])


def read_runouts(table: Table, given: str | None, unfinished: Array) -> Array:
    """`given` is a column, COLUMN=VALUE, 'none' or None; `unfinished` lives are written >2e6."""
    if given == "none":
        return np.zeros(len(unfinished), dtype=bool)
    if given and "=" in given:
        return np.asarray(matching(table, given) | unfinished)
    senses = {name: _sense(table, name) for name in table.handles if _holds_marks(table, name)}
    named = [name for sense in (True, False) for name in senses if senses[name] is sense]
    column = given or next(iter(named), None)
    if column and (flags := _flags(table, column, bool(given))) is not None:
        stated = ~np.isin(_words(table, column), _BLANK)
        table.require(column, flags | ~(unfinished & stated), "is a failure, but its life is open")
        _question_words(table, flags | unfinished, refuse=False)
        return np.asarray(flags | unfinished)
    marked = unfinished.copy()
    for name in table.handles:
        words = _words(table, name)
        if (own := _are(_WHOLE, words)).any():
            table.use(name)
            marked |= own
            if guessed := sorted({w for w in np.array(words)[own] if not w.startswith("run")}):
                lines = listed("line", np.array(table.lines)[own].tolist())
                table.warn(f"{', '.join(guessed)} in column {name!r} marks a run-out: {lines}")
    _question_words(table, marked, refuse=True)
    if not marked.any():
        _question_flags(table)
    return marked


def _holds_marks(table: Table, name: str) -> bool:
    """Not so a column such as Nf or Failure that holds the lives."""
    large = [max(readings(cell).values(), default=0) > 2 for cell in table.peek(name)]
    return 2 * sum(large) <= len(large)


def _words(table: Table, name: str) -> list[str]:
    def word(cell: Cell) -> str:
        return f"{cell:g}" if isinstance(cell, float) else key(cell).rstrip("!?")

    return [re.sub(r"^([01])[.,]0+$", r"\1", word(cell)) for cell in table.peek(name, whole=True)]


def _are(pattern: str, words: list[str]) -> Array:
    return np.array([bool(re.fullmatch(rf"(test_|specimen_)?({pattern})\.?", w)) for w in words])


def _sense(table: Table, name: str) -> bool | None:
    """Whether a yes in this column means a run-out, if its name tells."""
    words = [key(table.columns[table.index(name)]).rstrip("?").removeprefix("is_")]
    return True if _are(_WHOLE, words)[0] else False if _are(_BROKEN, words)[0] else None


def _flags(table: Table, column: str, given: bool) -> Array | None:
    words, sense = _words(table, column), _sense(table, column)
    if sense is None:  # the user named it
        heading = key(table.heading(column))
        sense = bool(_SPEAKS_OF_WHOLE.search(heading)) or not re.search(_BROKEN, heading)
    whole, flagged = _are(_WHOLE, words), np.isin(words, _YES + _NO)
    # A column called failure may instead tell where each specimen failed.
    if not flagged.any() and (not sense or (given and whole.any())):
        return None
    table.texts(column)  # counts it as used, and refuses a formula without a value
    known = flagged | whole | _are(_BROKEN, words) | (np.isin(words, _BLANK) & sense)
    table.require(column, known, "must be yes or no; or give `runout` COLUMN=VALUE")
    return np.asarray(whole | np.isin(words, _YES if sense else _NO))


def _question_words(table: Table, marked: Array, refuse: bool) -> None:
    """Remarks that speak of a run-out, in rows that count as failures."""
    for name in table.handles:
        words = _words(table, name)
        if refuse:
            hinted = np.array(["runout" in word.replace("_", "") for word in words])
            table.require(name, marked | ~hinted, "may mark a run-out; give `runout` COLUMN=VALUE")
        hinted = np.array([bool(_SPEAKS_OF_WHOLE.search(w)) for w in words])
        if (doubtful := hinted & ~marked).any():
            table.warn(
                f"column {name!r} may speak of a run-out in what counts as a failure "
                f"({listed('line', np.array(table.lines)[doubtful].tolist())}); `runout` "
                "COLUMN=VALUE says which tests are"
            )


def _question_flags(table: Table) -> None:
    """A column of two short marks may tell the run-outs, but not which mark is which."""
    for name in table.unused:
        marks = sorted(set(_words(table, name)))
        short = len(marks) == 2 and all(len(m) < 2 or m in _YES + _NO for m in marks)
        remedy = f"say which with `runout` {name}=VALUE, or give `runout` none"
        if _MARKS.fullmatch(key(name).removeprefix("test_")) and len(marks) > 1:
            if short:
                problem = f"may mark a failure or a run-out; {remedy}"
                table.require(name, np.zeros(1, dtype=bool), problem)
        elif not short or {*marks} <= {*"23456789abcd"}:
            continue
        table.warn(
            f"the marks in column {name!r} are not understood, so every test counts as a failure; "
            f"if some are run-outs, {remedy}"
        )
