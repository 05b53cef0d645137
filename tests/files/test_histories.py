"""Histories as loggers write them. On ec3:71 a cycle of S MPa does (S/71)³/2e6 of damage."""

from pathlib import Path

import numpy as np
import pandas
import pytest
from pytest import approx

import weldstress as ws
from weldstress.tables import delimited

LIFE = "life --curve ec3:71 --history "
ONE = (105 / 71) ** 3 / 2e6
KSI = 6.894757


def record(head, high=105, row="{t},{x}"):
    """Five cycles."""
    return head + "\n" + "".join(row.format(t=t, x=high * (t % 2)) + "\n" for t in range(11))


def said(result):
    return " ".join(result["warnings"])


@pytest.mark.parametrize(
    ("options", "cycles"),
    [
        ("strain.csv --column-unit m/m", 5),
        ("strain.csv --scale 210000", 5),
        ("strain.lvm", 25),
        ("segments.lvm", 50),
        ("microstrain.csv", 5),
        ("microstrain.csv --modulus 70000 --scale 3", 5),
        ("millis.csv", 5),
        ("millis.csv --scale 0.21", 5),
        ("dropout.csv --scale 0.21", 19),
        ("toa5.dat --column Strain(1)", 5),
        ("toa5.dat --column 3", 5),
        ("toa5.dat --column 3 --header-row 2", 5),
        ("catman.asc --column DMS_1", 5),
        ("catman.asc --column 2 --header-row 9", 5),
        ("timestamp.txt --column SG1", 5),
        ("abaqus.rpt", 5),
        ("mts.dat --scale 2.1", 15),
        ("mts.dat --scale 2.1 --column 3", 15),
        ("microstrain.csv --history millis.csv", 10),
    ],
)
def test_cycles_of_105(answer, options, cycles):
    assert answer(LIFE + options)["damage"] == approx(cycles * ONE)


@pytest.mark.parametrize(
    "text",
    [
        record("t,sg [µm/m]", 500),
        record("t,sg_ue", 500),
        record("t,sg（microstrain）", 500),
        record("t,Microstrain 1", 500),
        record("t,stress (GPa) top", 0.105),
        record("t,strain (%)", 0.05),
        record("t,sg (mm/m)", 0.5),
        record("t,strain (x10^-6)", 500),
        record('t,"SG1 (web, MPa)"'),
        record("t,SG1 (top/left)"),
        record("t,stress,T (°C)", row="{t},{x},20"),
        record("tick,microstrain", 500, "{t}0,{x}").replace("tick", "ms"),
        record("Date Time sg", row="2024-03-01 10:00:{t:02} {x}"),
        record("Zeit sg", row="01.03.2024 10:00:{t:02},5 {x},0"),
        record("t,stress") + "Total,525\n",
        record("t,stress") + "Max,300\n",
        record("t,stress", row="2024-03-01 10:00:{t:02},{x}") + "Max,300\n",
        "LabVIEW Measurement,\n***End_of_Header***,\n,\nChannels,1,\nY_Unit_Label,MPa,\n"
        + record("***End_of_Header***,,\nX_Value,Gauge,Comment", row=",{x}"),
        record("t;σ (МПа)", row="{t};{x}").replace("σ", "Напряжение").encode("cp1251"),
        record("t,ひずみ (με)", 500).encode("cp932"),
    ],
)
def test_other_files_of_these_kinds(answer, text):
    assert answer(LIFE + "f.csv", text=text)["damage"] == approx(5 * ONE)


@pytest.mark.parametrize(
    ("options", "text", "words"),
    [
        ("strain.csv", None, "--column-unit"),
        ("one_row.csv", None, "one row"),
        ("two_sensors.csv", None, "--where sensor=A"),
        ("toa5.dat", None, "--column"),
        ("ksi.csv --column-unit MPa", None, "gives column 'stress' in ksi"),
        ("ksi.csv --modulus 210000", None, "--modulus is for strain"),
        ("ksi.csv --header-row 40", None, "--header-row is 40"),
        ("ksi.csv --encoding klingon", None, "--encoding"),
        ("f.csv", record("Bridge 7, in microstrain\n\nt,sg"), "mentions microstrain"),
        ("f.csv", record("load step,MPa"), "decimal comma, or two columns"),
        ("f.csv", record("t,stress (daN/mm2)"), "not a unit of stress"),
        ("f.csv", record("t,strain (x10^6)"), "multiply or divide"),
        ("f.csv", record("t,stress", row="{t},{x}%"), "percentage"),
        ("f.csv", "t,id,s\n" + "".join(f"{i // 2},{i % 2},{i}\n" for i in range(9)), "--column"),
        (
            "f.csv --column s",
            "t,id,s\n" + "".join(f"{i // 2},{i % 2},{i}\n" for i in range(9)),
            "id=0",
        ),
    ],
)
def test_refusals(answer, options, text, words):
    assert words in answer(LIFE + options, text=text, refused=True)


@pytest.mark.parametrize(
    ("options", "text", "words"),
    [
        ("dropout.csv", None, "left out: line 22"),
        ("mises.csv", None, "has no sign"),
        ("bracket.csv", None, "'web'"),
        ("catman.asc --column 2", None, "column 'DMS_2' is not used"),
        ("microstrain.csv", None, "E = 210,000 MPa"),
        ("microstrain.csv --scale 1.2", None, "E = 1.2e+06 MPa"),
        ("day1.csv --history day1.csv", None, "more than once"),
        ("day1.csv --thickness 0.04", None, "--thickness is 0.04 mm"),
        ("f.csv", record("t,sg", 0.0005), "too small to be a stress"),
        ("f.csv", record("t,sg", 1e8), "beyond any metal"),
        (
            "f.csv",
            record("t,sg") + "11,900\n12,0\n13,50\n",
            "spike, far outside the other samples: line 13",
        ),
        ("f.csv", record("t,sg") + "4,50\n", "backwards at line 13"),
        ("f.csv", "time,sg\n01.02.2024 09:00,1\n31.01.2024 10:00,90\n", "backwards at line 3"),
        ("f.csv", record("t,sg\nrange,200"), "no time at line 2"),
        ("f.csv", "t,sg\n0,5\n", "one sample"),
        ("f.csv", record("t,naprężenie śr ź").encode("cp1250"), "--encoding"),
    ],
)
def test_warnings(answer, options, text, words):
    assert words in said(answer(LIFE + options, text=text))


@pytest.mark.parametrize(
    "stamps",
    [
        ("31.01.2024 23:59:59", "01.02.2024 00:00:00"),
        ("1/31/2024 9:59:59 AM", "1/31/2024 10:00:00 AM"),
        ("1/31/2024 12:59:59 PM", "1/31/2024 1:00:00 PM"),
        ("23:59:59", "00:00:00"),
    ],
)
def test_time_that_only_seems_to_run_backwards(answer, stamps):
    assert answer(LIFE + "f.csv", text="when,sg\n{},0\n{},90\n".format(*stamps))["warnings"] == []


def test_a_scale_keeps_the_unit(answer):
    assert answer(LIFE + "ksi.csv --scale 1.2")["largest_range"] == approx(15 * KSI * 1.2)
    assert answer(LIFE + "ksi.csv --scale 6.895")["largest_range"] == approx(15 * 6.895)


def test_several_files_and_one_sensor(answer):
    both = answer(LIFE + "day1.csv --history day2.csv")
    assert both["damage"] == approx((200**3 + 60**3) / 71**3 / 2e6)
    assert answer(LIFE + "two_sensors.csv --where sensor=B")["largest_range"] == 10


def test_names_in_another_code_page(answer):
    text = record("czas,naprężenie,x", row="{t},{x},1").encode("cp1250")
    for more in ([], ["--encoding", "cp1250"]):
        assert answer(LIFE + "f.csv --column naprężenie", *more, text=text)["damage"] == approx(
            5 * ONE
        )


def test_a_loggers_own_faults(answer):
    text = Path("toa5.dat").read_text().replace(",4,0,", ',4,"NAN",')
    result = answer(LIFE + "f.csv --column 3", text=text)
    assert result["damage"] == approx(4 * ONE) and "line 9" in said(result)
    first, _, rest = Path("mts.dat").read_text().partition("kN")
    assert "line 18" in answer(LIFE + "f.csv", text=first + "N" + rest, refused=True)


@pytest.mark.parametrize("time", ["{:.2f}", "{:.0f}", "{:.6e}"])
def test_faults_deep_in_a_long_file_keep_their_lines(answer, monkeypatch, time):
    monkeypatch.setattr(delimited, "BLOCK", 300)
    rows = [[float(t), 105 * (t % 2)] for t in range(3001)]
    rows[1000][1], rows[2001][1], rows[2500][0], rows[1500][0] = -9999, 800, 300, 1400
    text = "time,stress\n" + "".join(f"{time.format(t)},{x}\n" for t, x in rows)
    warned = said(answer(LIFE + "f.csv", text=text))
    assert all(w in warned for w in ("left out: line 1002", "line 2003", "lines 1502, 2502;"))


@pytest.mark.parametrize(
    ("options", "stress"),
    [
        ("microstrain_case.toml", 105),
        ("microstrain_case.toml --set material.youngs_modulus=200000", 100),
        ("microstrain_case.toml --set load.history.columns.membrane=2", 105),
        ("strain_case.toml --set load.history.column_unit=m/m", 105),
    ],
)
def test_strain_in_a_case(answer, options, stress):
    result = answer("run " + options)
    assert result["results"][0]["stress_range"] == approx(stress)
    assert "half cycles" in said(result)


def test_a_case_names_its_keys_and_joins_files(answer):
    assert "load.history.column_unit" in answer("run strain_case.toml", refused=True)
    case = Path("strain_case.toml").read_text().replace('"strain.csv"', '["day1.csv", "day2.csv"]')
    Path("days.toml").write_text(case.replace('"strain"', '"stress"'))
    assert answer("run days.toml")["results"][0]["cycles_per_repeat"] == 2
    assert ws.run_study("days.toml", "study", jobs=1).table()["cycles_per_repeat"][0] == 2


def test_data_frames_and_arrays():
    strain = 500.0 * (np.arange(11) % 2)
    when = pandas.date_range("2024-03-01", periods=11, freq="s")
    frame = pandas.DataFrame({"time": when, "sg1 (µε)": strain, "sg2 (µε)": 0})
    for given in (
        {"history": frame, "column": "sg1"},
        {"history": frame["sg1 (µε)"]},
        {"history": strain, "column_unit": "microstrain"},
        {"history": pandas.DataFrame(strain), "scale": 0.21},
    ):
        assert ws.life("ec3:71", **given).damage == approx(5 * ONE)
    assert "backwards" in " ".join(ws.life("ec3:71", history=frame[::-1], column=2).warnings)
    with pytest.raises(ws.InputError, match="sample 2 of the history is masked"):
        ws.rainflow(np.ma.array([0, 900, 5], mask=[0, 1, 0]))
