"""From the [sweep] table to cases."""

import openpyxl
import pytest

from weldbase import InputError
from weldstress.study.plan import Plan
from weldstress.study.runner import run_study


@pytest.fixture
def cases(case_file):
    def read(sweep, **values):
        plan = Plan(case_file(sweep), values)
        assert not plan.refusals
        return [tuple(plan.values(index).values()) for index in range(len(plan.sweep))]

    return read


@pytest.mark.parametrize(
    ("sweep", "expected"),
    [
        ("", [()]),
        ('"joint.leg" = [6, 8]\nload.ratio = [0, -1]', [(6, 0), (6, -1), (8, 0), (8, -1)]),
        ("load.ratio = { from = 0, to = 0.3, step = 0.1 }", [(0,), (0.1,), (0.2,), (0.3,)]),
        ("joint.leg = { from = 10, to = 5, step = -2 }", [(10,), (8,), (6,)]),
        ("joint.leg = { from = 6, to = 7, count = 3 }", [(6,), (6.5,), (7,)]),
        ('fatigue.curve.dong = ["iiw:90"]', [("iiw:90",)]),
        ('model.methods = [["dong"], ["ttwt", "dong"]]', [(["dong"],), (["ttwt", "dong"],)]),
        ("[sweep.paired]\njoint.leg = [6, 8]\njoint.gap = [0, 1]", [(6, 0), (8, 1)]),
        (
            "[[sweep.paired]]\njoint.leg = [6, 8]\njoint.gap = [0, 1]\n"
            "[[sweep.paired]]\nload.ratio = [0.5]\nload.bending_range = [9]",
            [(6, 0, 0.5, 9), (8, 1, 0.5, 9)],
        ),
    ],
)
def test_forms(cases, sweep, expected):
    assert cases(sweep) == expected


def test_a_setting_replaces_a_swept_key_however_it_was_written(cases):
    for key in ("sweep.joint.leg", 'sweep."joint.leg"'):
        assert cases("joint.leg = [6, 8]", **{key: [7]}) == [(7,)]
    with pytest.raises(InputError, match="both set and swept"):
        cases("joint.leg = [6, 8]", **{"joint.leg": 7})


def test_the_sweep_may_supply_a_key_that_the_case_lacks(cases):
    joint = {"type": "cruciform", "attachment_thickness": 9, "leg": 6, "leg_attachment": 6}
    assert cases("joint.thickness = [10]", joint=joint | {"load_carrying": True}) == [(10,)]


def test_a_latin_hypercube_draws_each_stratum_once(cases):
    sweep = (
        "[sweep.latin_hypercube]\nsamples = 20\nseed = {}\n"
        "joint.leg = {{ from = 5, to = 15 }}\njoint.gap = {{ from = 0, to = 2 }}"
    )
    drawn = cases(sweep.format(1))
    legs, gaps = [int((leg - 5) * 2) for leg, _ in drawn], [int(gap * 10) for _, gap in drawn]
    assert sorted(legs) == sorted(gaps) == list(range(20))
    assert sorted(legs) != legs != gaps
    assert drawn == cases(sweep.format(1)) != cases(sweep.format(2))


@pytest.mark.parametrize(
    ("sweep", "words"),
    [
        ("joint.legg = [6]", "did you mean joint.leg?"),
        ("leg = [6]", "did you mean joint.leg?"),
        ("joint.rib_depth = [6]", "'joint.rib_depth' is not a key"),
        ("joint.leg = 6", "must be a list"),
        ("joint.leg = []", "must be a list"),
        ("joint.leg = { start = 6, stop = 8 }", "from = 6, to = 10"),
        ("joint.leg = { from = 6, to = 8 }", "either step or count"),
        ("joint.leg = { from = 6, to = 8, step = 0 }", "positive step"),
        ("joint.leg = { from = 8, to = 6, step = 1 }", "negative step"),
        ("joint.leg = { from = 6, to = inf, step = 1 }", "must be a number"),
        ("joint.leg = { from = 6, to = 8, step = 1e-9 }", "the most is"),
        ("joint.leg = { from = 6, to = 8, count = 2.5 }", "whole number"),
        ('joint.leg = [6]\n"joint.leg" = [7]', "twice"),
        ("joint.leg = [6]\npaired.joint.leg = [7]", "twice"),
        ("paired = [1]", "needs a table"),
        ('table = "a.csv"', "[sweep.table]"),
        ('table.file = "absent.csv"', "there is no file"),
        ("[sweep.paired]\njoint.leg = [6, 8]\njoint.gap = [0]", "joint.gap has 1"),
        ("[sweep.latin_hypercube]\njoint.leg = { from = 6, to = 8 }", "samples is missing"),
        ("[sweep.latin_hypercube]\nsamples = 3\njoint.leg = [6, 8]", "from = 6"),
        ("[sweep.latin_hypercube]\nsamples = 3", "varies nothing"),
        ('joint.leg = [6]\n[fatigue]\ncurv = "iiw:90"', "did you mean curve?"),
        ('joint.leg = [6]\n[load.history]\nfile = "absent.csv"', "absent.csv"),
    ],
)
def test_bad_input_is_refused_before_any_work(case_file, tmp_path, sweep, words):
    with pytest.raises(InputError) as refusal:
        run_study(case_file(sweep), tmp_path / "out")
    assert words in str(refusal.value)
    assert not (tmp_path / "out").exists()


SHEET = '[sweep.table]\nfile = "joints.csv"\nlabels = ["specimen"]'


def test_a_sheet_keeps_labels_converts_units_and_fills_blanks(cases, tmp_path):
    (tmp_path / "joints.csv").write_text(
        "Specimen;Joint.Leg (in);joint.load_carrying;model.dimension\n007;0,25;FALSE;2\nB;;true;2\n"
    )
    assert cases(SHEET) == [("007", 6.35, False, 2), ("B", 8, True, 2)]


def test_a_workbook(cases, tmp_path):
    book = openpyxl.Workbook()
    for row in (["joint.leg", "fatigue.curve"], [6, "iiw:90"], [7.5, "ec3:80"]):
        book.active.append(row)
    book.save(tmp_path / "joints.xlsx")
    assert cases('table.file = "joints.xlsx"') == [(6, "iiw:90"), (7.5, "ec3:80")]


@pytest.mark.parametrize(
    ("heading", "words"),
    [
        ("leg", "did you mean joint.leg?"),
        ("joint.penetration (mm)", "cannot be converted"),
        ("joint.leg (MPa)", "not a unit of length"),
        ("joint.leg\nC,7\nchecked,", "line 3 gives no case key a value"),
    ],
)
def test_a_doubtful_column_or_row_is_refused(cases, tmp_path, heading, words):
    (tmp_path / "joints.csv").write_text(f"specimen,{heading}\nA,0.5\nB,1\n")
    with pytest.raises(InputError) as refusal:
        cases(SHEET)
    assert words in str(refusal.value)
