"""The reference values beside ours."""

from collections.abc import Sequence

from weldstress.output.text.cells import Grid, Shown, figures
from weldstress.results.validation import Validation

_COLUMNS = ["case", "quantity", "source", "ours", "theirs", "difference", "allowed", "met"]


def validation_line(result: Validation) -> str:
    met = sum(each.passed for each in result)
    return f"{met} of {len(result)} values are within their tolerance."


def validation_table(result: Validation) -> Grid:
    cells = [
        [
            *(c.case, c.quantity, c.source, figures(c.ours), figures(c.theirs)),
            *(f"{c.difference:+.2%}", f"{c.tolerance:.1%}", "yes" if c.passed else "NO"),
        ]
        for c in result
    ]
    return Grid(_COLUMNS, cells, 3, [n for n, each in enumerate(result) if not each.passed])


def validation_notes(result: Validation) -> dict[str, Sequence[str]]:
    return {
        "What does not match": result.not_matched,
        "Constants that are unchecked": result.unchecked,
    }


def validation_shown(result: Validation) -> Shown:
    shown: list[str | Grid] = [validation_table(result), validation_line(result)]
    for title, lines in validation_notes(result).items():
        shown += ["", f"{title}:", *(f"- {line}" for line in lines)]
    return shown


def validation_markdown(result: Validation) -> list[str]:
    """The manual's page."""
    rows = _COLUMNS, ["---"] * 3 + ["--:"] * 5, *validation_table(result).rows
    page = [
        "# Validation",
        "",
        "This is the output of `weldstress validate --markdown`. Joints use",
        "the default mesh; stresses are in MPa, and in ksi for the rib-to-deck. "
        + validation_line(result),
        "",
        *("| " + " | ".join(row) + " |" for row in rows),
    ]
    for title, lines in validation_notes(result).items():
        page += ["", f"## {title}", "", *(f"- {line}" for line in lines)]
    return page
