"""Sheets of tests, flaws and cases, and workbooks.

The tests' slope of 2.965 and design range of 84.93 MPa are from an independent censored fit.
"""

from pathlib import Path

import openpyxl
import pandas
import pytest
from pytest import approx

from weldbase import InputError
from weldstress.tables import read_table

FAILURES = [
    "200,210000",
    "200,330000",
    "160,450000",
    "160,690000",
    "125,820000",
    "125,1400000",
    "100,1700000",
]


def sheet(head, failed, life, whole):
    rows = [row + failed for row in FAILURES] + [f"{s},{life}{whole}" for s in (100, 90, 90)]
    return "\n".join([head, *rows])


def assert_is_the_sheet(fit):
    assert (fit["failures"], fit["runouts"]) == (7, 3)
    assert (fit["slope"], fit["design_strength"]) == approx((2.965, 84.93), rel=1e-4)


@pytest.mark.parametrize(
    "options",
    [
        *("amplitude.csv", "unbroken.csv", "greater_than.csv", "times_ten.csv", "thousands.csv"),
        *("status.csv --runout status=0", "unbroken.csv --runout remarks"),
        "amplitude.csv --stress 1",
    ],
)
def test_the_given_sheets(answer, options):
    assert_is_the_sheet(answer("fit " + options))


@pytest.mark.parametrize(
    "text",
    [
        *(
            sheet("range,cycles", "", life, "")
            for life in (">2e6", "≥ 2 000 000", ">=2x10^6", "2e6+", "2·10⁶ (run-out)", "2e6 RO")
        ),
        sheet("range,cycles,censored", ",0", "2e6", ",1"),
        sheet("range,cycles,Broken?", ",Y", "2e6", ",N"),
        sheet("range,cycles,No failure", ",", "2e6", ",x"),
        sheet("range,Nf,note", ",toe", "2e6", ",did not fail"),
        sheet("range,cycles,failure", ",toe", "2e6", ",no failure"),
        sheet("id,range,cycles", "", ">2e6", "").replace("\n", "\nA,") + "\nAverage,135,1e6",
    ],
)
def test_other_sheets_of_these_kinds(answer, text):
    assert_is_the_sheet(answer("fit f.csv", text=text))


def test_a_column_of_failures_is_not_one_of_runouts(answer):
    fit = answer("fit fractured.csv --runout Fractured --slope 3")
    assert (fit["runouts"], fit["design_strength"]) == (4, approx(73.0, abs=0.05))


@pytest.mark.parametrize(
    ("options", "text", "words"),
    [
        ("status.csv", None, "--runout status=VALUE"),
        ("one_level.csv", None, "all failures are at one stress; give --slope"),
        ("f.csv", sheet("range,cycles,runout", ",no", ">2e6", ",no"), "line 9"),
        ("f.csv", sheet("range,cycles (x10^-3)", "", "2e6", ""), "multiply or divide"),
    ],
)
def test_refusals(answer, options, text, words):
    assert words in answer("fit " + options, text=text, refused=True)


@pytest.mark.parametrize(
    ("options", "text", "words"),
    [
        ("f.csv", sheet("range,cycles", "", "2e6", ""), "look like a stopped test"),
        ("f.csv", sheet("range,cycles,k", ",1", "2e6", ",0"), "column 'k' are not understood"),
        ("f.csv", sheet("range,cycles,k", ",a", "2e6", ",was stopped"), "may speak of a run-out"),
        ("f.csv", sheet("range,cycles,lab", ",ETH", ">2e6", ",ETH"), "column 'lab' is not used"),
        ("status.csv --runout status --slope 3", None, "are the marks swapped"),
    ],
)
def test_warnings(answer, options, text, words):
    assert words in " ".join(answer("fit " + options, text=text)["warnings"])


def test_a_flaws_other_columns_are_used_or_named(answer):
    result = answer("flaw flaw_depth.csv")
    assert result["results"][0]["thickness"] == 25
    assert "'depth', 'cover' are not used" in " ".join(result["warnings"])


def test_a_flaw_may_be_called_average(answer):
    text = "name,length,stress_range\naverage,3,80\nmax,5,80\nTotal,8,160\n"
    rows = answer("flaw f.csv --thickness 25", text=text)["results"]
    assert [row["name"] for row in rows] == ["average", "max"]


def test_workbooks_in_cases(answer):
    Path("s.csv").write_text("scale,cycles\n1,1000\n0.5,10000\n")
    plain = answer("run pct.toml --set load.spectrum.file=s.csv")
    assert answer("run pct.toml")["results"] == plain["results"]
    assert "cell B2" in answer("study formula.toml --out o", refused=True)
    answer("study merged.toml --out merged --jobs 1")
    assert set(pandas.read_csv("merged/results.csv")["joint.thickness"]) == {25}
    answer("study label.toml --out label --jobs 1")
    assert set(pandas.read_csv("label/results.csv")["label.Weld (drawing no.)"]) == {"W1"}


def test_what_a_workbook_shows(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "w.xlsx"
    page = book.active
    for row in (
        ["Spectrum"],
        ["name", "scale", "share (%)", "cycles", "log"],
        ["a", 0.5, 50, 10, "=LOG(D3)"],
        [None, 0.25, 0.25, 20, "=LOG(D4)"],
        [None, None, None, "=SUM(D3:D4)"],
        ["Total", None, None, 30],
    ):
        page.append(row)
    page.merge_cells("A1:E1")
    page.merge_cells("A3:A4")
    page["B3"].number_format = page["C4"].number_format = "0.0%"
    page["C3"].number_format = '0"%"'
    page.row_dimensions[4].hidden = True
    book.save(path)
    table = read_table(path)
    assert table.texts("name") == ["a", "a"]
    for name in ("scale", "share"):
        assert table.numbers(name) * table.factor(name, "ratio") == approx([0.5, 0.25])
    assert table.numbers("cycles").tolist() == [10, 20]
    said = " ".join(table.warnings)
    assert all(
        w in said for w in ("others (row 4)", "out (row 5)", "(line 6)", "'log' is not used")
    )
    with pytest.raises(InputError, match="cell E3"):
        table.numbers("log")
