"""teds diff, and the data sheet."""
import html
import re

import pytest
from harness import DEVICES, SOURCE, teds

THERMOSTAT = DEVICES / "thermostat.xml"
LOAD_CELL = SOURCE / "examples" / "teds4" / "load-cell.xml"
STIM = """<stim><identity manufacturer="{maker}" model="M"/><channel type="sensor">
<range min="0" max="{top}" unit="degC"/><data model="integer" bits="8"/>{more}</channel></stim>"""
CURVE = '<calibration><point raw="0" value="0"/><point raw="250" value="{}"/></calibration>'


def describe(path, maker="A", top=100, more=""):
    path.write_text(STIM.format(maker=html.escape(maker), top=top, more=more))
    return path


def test_the_form_makes_no_difference(tmp_path):
    teds("build", THERMOSTAT, "-o", tmp_path, "--format", "ihex")
    assert teds("diff", THERMOSTAT, tmp_path).stdout == ""
    assert teds("diff", tmp_path / "meta.ihex", THERMOSTAT).stdout == ""


def test_a_difference_is_in_familiar_units(tmp_path):
    done = teds("diff", describe(tmp_path / "a"), describe(tmp_path / "b", top=120), status=1)
    assert re.search(r"range +0 to 100 °C -> 0 to 120 °C\n", done.stdout)
    assert "warm-up" not in done.stdout


def test_a_missing_teds_and_a_tiny_change_are_differences(tmp_path):
    one = describe(tmp_path / "a", more=CURVE.format(100))
    done = teds("diff", one, describe(tmp_path / "b"), status=1)
    assert "calibration-1.bin -> (absent)" in done.stdout
    done = teds("diff", one, describe(tmp_path / "b", more=CURVE.format(99.99997)), status=1)
    assert "as stored: coefficients[0][1]" in done.stdout


def test_trouble_is_not_a_difference(tmp_path):
    assert teds("diff", THERMOSTAT, tmp_path / "absent", status=2).stdout == ""


def test_the_sheet_draws_the_curve_and_keeps_text_as_text(tmp_path):
    path = describe(tmp_path / "a", maker="<b>R&D</b>", more=CURVE.format(100))
    page = teds("show", "--html", path).stdout
    assert "<h1>&lt;b&gt;R&amp;D&lt;/b&gt; M</h1>" in page and "<b>" not in page
    assert "<th>range</th><td>0 to 100 °C</td>" in page
    assert re.search(r'<path d="M72.0 218.0L[^"]*L376.0 12.0"', page)


def test_a_visible_change_does_not_hide_a_tiny_one(tmp_path):
    curve = CURVE.replace("<calibration>", '<calibration date="{}">')
    one = describe(tmp_path / "a", more=curve.format("2020-01-01", 100))
    other = describe(tmp_path / "b", more=curve.format("2021-01-01", 99.99997))
    found = teds("diff", one, other, status=1).stdout
    assert "2021-01-01" in found and "as stored: coefficients[0][1]" in found
    assert found.count("as stored") == 1


@pytest.mark.parametrize("standard", ["1451.0-2007", "1451.0-2024"])
def test_1451_0_has_differences_and_a_sheet(tmp_path, standard):
    for name, top in ("a", 100), ("b", 120):
        path = describe(tmp_path / f"{name}.xml", top=top, more=CURVE.format(100))
        teds("build", path, "--standard", standard, "-o", tmp_path / name)
    done = teds("diff", tmp_path / "a", tmp_path / "b", status=1)
    assert re.search("100 °C.* -> .*120 °C", done.stdout)
    page = teds("show", "--html", tmp_path / "a").stdout
    assert "<figcaption>Calibration of channel 1<" in page
    assert re.search(r'<path d="M72.0 218.0L[^"]*L376.0 12.0"', page)


def test_1451_4_has_differences_and_a_sheet(tmp_path):
    (tmp_path / "b").write_text(re.sub(r'Serial="\d+"', 'Serial="777"', LOAD_CELL.read_text()))
    assert re.search(r"Serial.* -> 777\n", teds("diff", LOAD_CELL, tmp_path / "b", status=1).stdout)
    page = teds("show", "--html", tmp_path / "b").stdout
    assert re.search("<h1>[^<]*777", page) and "<figcaption>Calibration<" in page
    assert "Reading (V/V)" in page and '<path d="M' in page
