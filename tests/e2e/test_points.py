"""Calibrations from a spreadsheet's points."""
import json
import math
import re

import pytest
from harness import teds

STIM = """<stim><channel type="{}"><range min="0" max="100" unit="degC"/>
<data model="integer" bits="24"/>{}</channel></stim>"""
POINTS = [(0, 0.5), (100, 41.25), (255, 100)]


def show(tmp_path, csv, attributes="", status=0, kind="sensor"):
    (tmp_path / "points.csv").write_bytes(csv if isinstance(csv, bytes) else csv.encode())
    (tmp_path / "a.xml").write_text(
        STIM.format(kind, f'<calibration csv="points.csv" {attributes}/>'))
    return teds("show", "--json", tmp_path / "a.xml", status=status)


def calibration(done):
    return next(item for item in json.loads(done.stdout) if item["kind"] == "calibration")


@pytest.mark.parametrize("csv, attributes", [
    ("0,0.5\n100,41.25\n255,100", ""),
    ("Bath 3, run 2\r\n\r\nT (°C);Counts\r\n0,5;0\r\n41,250;100\r\n100;255\r\n;\r\n"
     .encode("utf-8-sig"), ""),
    ("raw\tTemperature [°F]\n0\t32.9\n100\t106.25\n255\t212\n".encode("utf-16"), ""),
    ("raw,T (°C),note\n0,0.5,ice\n100,41.25\n255,100\n", ""),
    ("raw,温度（°F）\n0,32.9\n100,106.25\n２５５,212\n", ""),
    ("raw,temp_degF\n0,32.9\n100,106.25\n255,212\n", ""),
    ("raw,value\n,K\n0,273.65\n100,314.4\n255,373.15\n", ""),
    ('n,out,ref\n1,0,"0,5"\n2,100,"41,25"\n3,255,100\n', 'raw-column="out" value-column="ref"'),
])
def test_a_file_is_the_same_as_its_points(tmp_path, csv, attributes):
    show(tmp_path, csv, attributes)
    points = "".join(f'<point raw="{raw}" value="{value}"/>' for raw, value in POINTS)
    (tmp_path / "b.xml").write_text(STIM.format("sensor", f"<calibration>{points}</calibration>"))
    assert teds("diff", tmp_path / "a.xml", tmp_path / "b.xml").stdout == ""


@pytest.mark.parametrize("csv, attributes, cause", [
    ("raw;value\n0;0\n1,000;50\n", "", "points.csv:3: .*ambiguous"),
    ("raw;value\n0;0,5\n1.000;50\n", "", "points.csv:3: .*ambiguous"),
    ("raw,value\n0,0,5\n255,99,5\n", "", "more cells"),
    ("a,b\n0,0\n1,1\n", "", "which column"),
    ("raw,value (kPa)\n0,0\n1,1\n", "", "does not measure"),
    ("raw,pressure_psig\n0,0\n1,1\n", "", "last letter"),
    ("raw,pressure kpa\n0,0\n1,1\n", "", "minding the case"),
    ("raw,value\n0,\n1,1\n2,2\n", "", "points.csv:2: "),
    ("raw,value\n0,0\n1,n/a\n2,2\n", "", "points.csv:3: "),
    ("0,0\n0,1\n2,2\n", "", "lines 1 and 2"),
    ("0,0\n0,1\n2,2\n", 'fit="2"', "needs 3 points"),
])
def test_what_is_unclear_is_named(tmp_path, csv, attributes, cause):
    assert re.search(cause, show(tmp_path, csv, attributes, status=1).stderr)


def test_a_fit_far_from_zero_reports_the_residual_of_what_is_stored(tmp_path):
    points = [(16_000_000 + 100 * i, 20 + 0.1 * i + 1e-7 * i**3 + 0.01 * (-1)**i)
              for i in range(400)]
    done = show(tmp_path, "".join(f"{raw},{value!r}\n" for raw, value in points), 'fit="3"')
    stored = calibration(done)
    [offset] = stored["inputs"][0]["offsets"]
    misses = [sum(c * (raw - offset)**k for k, c in enumerate(stored["coefficients"][0]))
              - 273.15 - value for raw, value in points]
    rms, worst = map(float, re.search(r"is (\S+) °C rms, and at most (\S+)", done.stderr).groups())
    assert rms == pytest.approx(math.sqrt(sum(miss**2 for miss in misses) / 400), rel=0.01)
    assert rms == pytest.approx(0.01, rel=0.01)
    assert worst == pytest.approx(max(map(abs, misses)), rel=0.01)


def test_an_actuator_is_fitted_from_value_to_raw(tmp_path):
    stored = calibration(show(tmp_path, "0,0\n100,50\n200,100\n", 'fit="1"', kind="actuator"))
    assert stored["coefficients"] == [pytest.approx([100, 2], rel=1e-5)]


def test_an_actuators_fit_must_not_turn(tmp_path):
    csv = "0,0\n200,10\n240,50\n255,100\n"
    show(tmp_path, csv, 'fit="1"', kind="actuator")
    assert "rises and falls" in show(tmp_path, csv, 'fit="2"', status=1, kind="actuator").stderr
