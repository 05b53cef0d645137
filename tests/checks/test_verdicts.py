"""One worked check for each code, by sums that use none of the product, and what stops a pass."""

import html
import math
import re

import pytest
from pytest import approx
from scipy.integrate import quad

import weldstress as ws

CODES = ("iiw", "en1993", "dnv", "aashto", "bs7608", "asme")
LIFE = {"fatigue__required_cycles": 2e6, "load__membrane_range": 10}


def answer(check):
    return check.verdict, check.site, check.method


def test_iiw_under_a_spectrum(run):
    """A throat on FAT 36, with one block past the knee, and a damage of 0.5 allowed."""
    blocks = {"scale": [0.5, 0.1], "cycles": [1e5, 1e7]}
    check = run(
        "cruciform", load__spectrum=blocks, fatigue__required_repeats=1, check__code="iiw"
    ).check
    knee = 36 * 0.2 ** (1 / 3)

    def damage(scale):
        return 1e5 * (60 * scale / 36) ** 3 / 2e6 + 1e7 * (12 * scale / knee) ** 5 / 1e7

    assert answer(check) == ("pass", "root", "throat")
    assert (check.damage, check.utilisation) == approx((damage(1), 2 * damage(1)), rel=1e-3)
    assert damage(1 / check.stress_ratio) == approx(0.5, rel=1e-3)


def test_en1993_at_a_thick_attachment(run):
    """From toe to toe 20 + 2·18 = 56 mm, so category 71; and γ_Mf = 1.35."""
    keys = {"attachment_thickness": 20, "leg": 18, "leg_attachment": 18}
    result = run(
        "thick_attachment",
        **keys,
        load__membrane_range=60,
        fatigue__required_cycles=1e6,
        check__code="en1993",
    )
    check = result.check
    assert answer(check) == ("pass", "toe", "nominal") and "2025" in check.edition
    assert check.cycles == approx(2e6 * (71 / 81) ** 3) == result.row("toe", "nominal").cycles
    assert check.stress_ratio == approx(81 / (71 * 2 ** (1 / 3)))
    assert set(check.covered) == {"attachment_toe", "root"}


def test_en1993_past_the_fatigue_limit(run):
    keys = {"fatigue__required_cycles": 1e8, "fatigue__strength_factor": 1, "check__code": "en1993"}
    limit = 80 * 0.4 ** (1 / 3)
    for stress, verdict in ((58, "pass"), (60, "fail")):
        check = run("fused_cruciform", load__membrane_range=stress, **keys).check
        assert (check.verdict, check.stress_ratio) == (verdict, approx(stress / limit))


def test_dnv_in_seawater_under_a_weibull_distribution(run):
    """Curve D with protection, (40/25)^0.2, k_m = 1 + 5/40 on 150 MPa, and a factor of 3."""
    result = run(
        "dnv_cp",
        fatigue__curve=None,
        fatigue__miner_sum=None,
        check__code="dnv",
        check__environment="seawater_cp",
        check__design_fatigue_factor=3,
    )
    stress = (result.row("toe", "dnv_a").stress_range + 150 * 5 / 40) * 1.6**0.2
    q, knee = stress / math.log(1e8) ** (1 / 0.9), 10 ** ((11.764 - 6) / 3)

    def harm(s):
        density = 0.9 / q * (s / q) ** -0.1 * math.exp(-((s / q) ** 0.9))
        return density * (s**3 / 10**11.764 if s > knee else s**5 / 10**15.606)

    damage = 1.25e8 * sum(quad(harm, *limits, epsabs=0)[0] for limits in ((0, knee), (knee, 900)))
    assert answer(result.check) == ("pass", "toe", "dnv_a")
    assert result.check.utilisation == approx(3 * damage, rel=1e-3)
    assert {row.curve for row in result.rows if row.approach in ("hot-spot", "DNV")} == {"dnv:D:cp"}


def test_aashto_for_finite_and_infinite_life(run):
    """A flange over 0.8 in makes E': A = 3.9e8 ksi³, with a threshold of 2.6 ksi."""
    keys = {"fatigue__curve": None, "fatigue__load_factor": None, "check__code": "aashto"}
    check, cycles = run("aashto", **keys).check, 730000 * 75
    assert answer(check) == ("fail", "toe", "nominal") and check.curve == "aashto:E'"
    assert check.utilisation == approx(cycles * 2.4**3 / 3.9e8)
    assert check.stress_ratio == approx(2.4 / (3.9e8 / cycles) ** (1 / 3))
    for stress, verdict in ((1.45, "pass"), (1.5, "fail")):
        check = run(
            "aashto", **keys, load__membrane_range=stress, fatigue__cycles_per_year=1e7
        ).check
        assert (check.verdict, check.stress_ratio) == (verdict, approx(1.75 * stress / 2.6))


def test_aashto_reduces_a_plate_that_ends_in_fillets(run):
    row = run("cruciform", **LIFE, check__code="aashto").row("toe", "nominal")
    reduction = (0.61 - 0.56 + 0.68 * 7.071 / 12) / (12 / 25.4) ** 0.167
    assert row.design_range == approx(0.8 * 10 / reduction, rel=1e-4)


def test_bs7608_in_a_thick_plate(run):
    """Class F, two deviations below the mean, with (40/25)^0.25."""
    keys = {"load__weibull": None, "fatigue": {"required_cycles": 1e5}, "check.code": "bs7608"}
    case = run("dnv_cp").case.with_values({k.replace("__", "."): v for k, v in keys.items()})
    check = ws.run(case).check
    assert answer(check) == ("pass", "toe", "nominal")
    assert check.cycles == approx(10 ** (12.237 - 2 * 0.2183) / (150 * 1.6**0.25) ** 3)
    assert "the class at toe" in check.unchecked


def test_asme_on_the_master_curve(run):
    check = run("fused_cruciform", fatigue__required_cycles=1e6, check__code="asme").check
    equivalent = 100 / 0.91 / (16 ** (-2 / 9) * 1.23 / 1.007)
    assert answer(check) == ("fail", "toe", "dong")
    assert check.cycles == approx((11577.9 / equivalent) ** (1 / 0.3195), rel=2e-3)
    assert check.stress_ratio == approx(equivalent / (11577.9 / 1e6**0.3195), rel=1e-3)


@pytest.mark.parametrize(
    ("name", "changes", "grade"),
    [
        ("one_sided_butt", {}, 36),
        ("one_sided_butt", {"root_inspected": True}, 71),
        ("thick_cover", {}, 40),
        ("thick_attachment", {}, 71),
    ],
)
def test_en_categories(run, name, changes, grade):
    assert run(name, **changes, **LIFE, check__code="en1993").check.curve == f"ec3:{grade}:2025"


@pytest.mark.parametrize(
    ("name", "changes", "reason"),
    [
        ("cruciform", {"check__code": "asme"}, "root is not assessed"),
        ("cruciform", {"root": "closed"}, "joint.root is closed"),
        ("cruciform", {"check__environment": "free_corrosion"}, "no curve for free_corrosion"),
        ("cruciform", {"fatigue__required_cycles": None}, "No life is required"),
        ("cruciform", {"load__membrane_range": 0}, "no load"),
        ("cruciform", {"load__membrane_range": 300, "fatigue__required_cycles": 9}, "10,000"),
        ("cruciform", {"check__approach": "notch", "model__element_size": 0.5}, "elements"),
        ("undercut", {}, "undercut"),
        ("steep_toe", {"check__approach": "hot_spot", "fatigue__curve": None}, "60°"),
        ("one_sided_butt", {"check__code": "bs7608"}, "not inspected"),
        ("one_sided_butt", {"check__code": "asme"}, "one-sided"),
        ("one_sided_butt", {"penetration": 0.8, "model__methods": ["nominal"]}, "needs notch"),
    ],
)
def test_what_keeps_a_light_load_from_passing(run, name, changes, reason):
    check = run(name, **LIFE | {"check__code": "en1993"} | changes).check
    assert check.verdict == "incomplete" and reason in " ".join(check.reasons)


def test_a_failure_stands_although_the_check_is_incomplete(run):
    check = run("cruciform", fatigue__required_cycles=1e8, check__code="asme").check
    assert check.verdict == "fail" and check.reasons


def test_choosing_methods_does_not_drop_the_root(run):
    keys = {"model__methods": ["nominal", "lse_0410"], "fatigue__required_cycles": 4e5}
    check = run("cruciform", **keys, check__code="iiw").check
    assert answer(check) == ("fail", "root", "throat")
    assert check.utilisation == approx(7.41, rel=1e-3)


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize(
    "joint", ["cruciform", "t_joint", "butt", "lap", "cover_plate", "rib_to_deck"]
)
def test_every_site_has_a_row_or_a_cover_or_a_reason(quick, example, joint, code):
    for approach in (None, "nominal", "hot_spot", "notch"):
        keys = {"check__code": code, "check__approach": approach, "fatigue__required_cycles": 1e4}
        try:
            result = quick(example(joint, model__dimension=2, **keys))
        except ws.InputError as error:
            assert "has no classes" in str(error) and approach
            continue
        check = result.check
        named = {row["site"] for row in check.rows} | set(check.covered)
        for line in result.analysis.lines:
            assert line.name in named or f"{line.name} is not assessed" in " ".join(check.reasons)
        assert not (check.verdict == "pass" and check.reasons)
        assert (check.verdict == "fail") == (check.utilisation > 1) == (check.stress_ratio > 1)
        assert len({row["curve"].split(":")[0] for row in check.rows}) == 1


def test_the_user_overrides_a_class_and_is_told_if_it_is_above_the_codes(run):
    result = run("cruciform", **LIFE, check__code="en1993", check__classes={"root": 40})
    assert (
        result.check.curve == "ec3:40:2025" and "the user" in result.check.rows[0]["class_reason"]
    )
    assert any("class here, 36" in warning for warning in result.warnings)
    named = run("cruciform", **LIFE, check__code="en1993", fatigue__curve="ec3:71")
    assert [row["curve"] for row in named.check.rows] == ["ec3:36:2025", "ec3:71"]
    foreign = run("cruciform", **LIFE, check__code="en1993", fatigue__curve="iiw:125")
    assert foreign.row("toe", "nominal").curve == "ec3:80:2025"
    assert any("the check does not use it" in warning for warning in foreign.warnings)


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({"check__code": "ec9"}, "en1993"),
        ({"check__classes": {"tow": 71}}, "choose from toe|choose from attachment_toe"),
        ({"check__classes": {"toe": 72}}, "check.classes.toe: unknown curve"),
        ({"material__name": "aluminium"}, "for aluminium choose iiw or asme"),
        ({"check__code": "aashto", "check__approach": "notch"}, "choose from nominal, hot_spot"),
    ],
)
def test_refusals(run, changes, text):
    with pytest.raises(ws.InputError, match=text):
        run("cruciform", **{"check__code": "en1993"} | changes)


def test_a_check_is_saved_and_read_back(run, tmp_path):
    result = run("cruciform", **LIFE, check__code="en1993")
    result.save(tmp_path)
    stored = ws.load_result(tmp_path)
    assert stored.to_dict() == result.to_dict() and stored.check == result.check
    assert stored.check.cycles == math.inf and stored.report(tmp_path / "r.html") == ()


def test_the_report_opens_with_the_verdict_and_its_blocks_add_up(run, tmp_path):
    project = {"name": "<b>Quay</b>", "author": "A", "checker": "B", "date": "2026-01-02"}
    case = run("dnv_cp", check__code="dnv").case.with_values({"project": project})
    result = ws.run(case)
    assert result.report(tmp_path / "r.html") == ()
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    first = page[page.index("<h1>") : page.index("<h2>Other")]
    assert "<b>Quay" not in page and "attachment_toe" not in first
    words = ["PASS to DNV", "Stress ratio", "Checker", "× thickness", "log N = 11.7640", "n/N"]
    places = [html.unescape(first).replace("\xa0", " ").index(word) for word in words]
    assert places == sorted(places)
    blocks = re.findall(r"<tr><td>([\d.]+)</td><td>([\d.e]+)</td><td>[^<]*</td><td>", first)
    damage = sum(
        float(n) * min(float(s) ** 3 / 10**11.764, float(s) ** 5 / 10**15.606) for s, n in blocks
    )
    assert len(blocks) > 10 and damage == approx(result.check.damage, rel=3e-3)


def test_the_terminal_leads_with_the_verdict_and_hides_idle_sites(command):
    keys = "check.code=en1993", "fatigue.required_cycles=2e6", "load.membrane_range=20"
    words = ["run", "cruciform.toml", *(word for key in keys for word in ("--set", key))]
    shown, document = command(*words).out, command(*words, "--json").json
    assert shown.splitlines()[1].startswith("PASS to EN 1993-1-9")
    assert "attachment_toe" not in shown and not re.search(r"\de-\d", shown)
    assert "attachment_toe" in {row["site"] for row in document["results"]}
    assert document["check"]["stress_ratio"] == approx(1.35 * 24 / 36, rel=1e-4)


def test_a_convergence_run_keeps_its_verdict(case):
    result = ws.converge(case("fused_cruciform", **LIFE, check__code="dnv"), tolerance=0.05)
    assert answer(result.check) == ("pass", "toe", "dnv_a")


def test_a_decks_root_covers_the_plate_beside_it(quick, example):
    keys = {"model__dimension": 2, "check__code": "iiw", "fatigue__required_cycles": 1}
    check = quick(example("orthotropic_deck", **keys)).check
    assert "deck_root" in check.covered and check.approach == "hot_spot"
    assert check.verdict == "incomplete" and "plane model" in check.reasons[0]


def test_a_joint_of_ones_own_is_checked_by_hot_spot_stress(quick):
    class Step(ws.Joint):
        def shape(self):
            toe = ws.Toe("toe", (16, 12), (1, 0), 12, ws.Detail("butt", 100))
            outline = [(-120, 0), (90, 0), (90, 12), toe, (0, 20), (-120, 20)]
            held = [ws.Support((-120, 20), (-120, 0), "x"), ws.Pin((-120, 0), "y")]
            return ws.Shape(outline, held, loads=ws.plate_end((90, 0), (90, 12)))

    tables = {"load": {"membrane_range": "50 MPa"}, "fatigue": {"required_cycles": 1e6}}
    check = quick(ws.Case(joint=Step(), check={"code": "en1993"}, **tables)).check
    assert (*answer(check), check.curve) == ("pass", "toe", "lse_0410", "ec3:100:2025")
