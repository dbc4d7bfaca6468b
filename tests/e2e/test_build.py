"""teds build, and teds show --xml, as people use them."""
import os
import re
import struct

import pytest

from harness import DEVICES, SOURCE, shared, teds

EXAMPLES = sorted(DEVICES.glob("*.xml"))
THERMOSTAT = (DEVICES / "thermostat.xml").read_text(encoding="utf-8")


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def build(tmp_path):
    """Builds text or bytes, and returns the files and the messages."""
    def run(content, *arguments, **options):
        source, out = tmp_path / "in.xml", tmp_path / "out"
        source.write_bytes(content if isinstance(content, bytes) else content.encode())
        done = teds("build", source, "-o", out, *arguments, **options)
        assert done.stdout == ""
        return files_in(out) if out.exists() else None, done.stderr
    return run


def changed(old, new):
    assert old in THERMOSTAT
    return THERMOSTAT.replace(old, new, 1)


def test_published_description_builds_the_published_bytes(build):
    folder = shared("devices/published")
    files, messages = build((folder / "stim.xml").read_bytes())
    assert files == {f"{path.stem}.bin": bytes.fromhex(path.read_text())
                     for path in folder.glob("*.hex")}
    assert re.search(r"in.xml:7: warning: .*absolute zero", messages)


def test_what_is_unset_is_derived(build):
    files, _ = build((DEVICES / "potentiometer.xml").read_bytes())
    digital = b"\x04" + b"\x80" * 9
    assert sorted(files) == ["channel-1.bin", "meta.bin"]
    assert files["meta.bin"][4:-2] == (b"\2\1" + bytes(14) + b"\1\1" + bytes(46) +
                                       struct.pack(">IH", 6000, 0))
    assert files["channel-1.bin"][4:-2] == (bytes(10) + digital + struct.pack(
        ">3f3B2H2f", 0, 255, 0, 0, 0, 1, 8, 0, 0, 0) + digital + bytes(33))


def test_points_map_raw_to_si_for_a_sensor_and_back_for_an_actuator(build):
    files, _ = build(THERMOSTAT)
    assert files["calibration-1.bin"][4:-2] == struct.pack(
        ">2I5B5f", 1768435200, 365 * 86400, 1, 1, 0, 1, 1, 0, 255, 0, 273.15, 100 / 255)
    assert files["calibration-2.bin"][4:-2] == struct.pack(
        ">2I5B5f", 0, 0, 1, 2, 1, 1, 1, 0, 12, 0, 0, 1 / 12)
    assert files["channel-1.bin"][24:36] == struct.pack(">3f", 273.15, 373.15, 0.5)


def test_multinomial_and_writable_teds(build):
    files, _ = build((DEVICES / "pressure.xml").read_bytes())
    assert files["calibration-1.bin"][12:-2] == struct.pack(
        ">9B20f", 2, 1, 2, 0, 1, 2, 1, 2, 1, 0, 32768, 65535, 233.15, 398.15, 0, 32768, 298.15,
        0, -20, 9.1, 0.002, 1e-6, 0, 299262.5, 45.536, 9.16554, 0.002, 1e-6, 0)
    assert files["channel-1.bin"][4:13] == struct.pack(">5BI", 2, 0, 0, 0, 1, 256)
    assert files["meta.bin"][16:20] == bytes([0, 0, 176, 0])


def test_uuid_and_serial_stand_in_for_the_descriptions(build):
    expected, _ = build(changed('serial="0001"', 'serial="Nº 7"').replace("fa800001", "fa8000ff"))
    assert build(THERMOSTAT, "--serial", "Nº 7", "--uuid", "8D4D9DA65281FA8000FF")[0] == expected


@pytest.mark.parametrize("option", [("--uuid", "12"), ("--format", "jpeg"), ("--standard", "9")])
def test_bad_options_are_misuse(build, option):
    files, messages = build(THERMOSTAT, *option, status=2)
    assert files is None and option[1] in messages


TYPED = changed("degC", "°C").replace("100 us", "100 µs")
SAME_MEANING = {
    "bom": TYPED.encode("utf-8-sig"),
    "utf-16": TYPED.encode("utf-16"),
    "utf-16 unmarked": TYPED.replace("UTF-8", "UTF-16").encode("utf-16-be"),
    "declared": TYPED.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
    "crlf after a blank line": "\r\n" + TYPED.replace("\n", "\r\n"),
    "case": changed('"sensor"', '"Sensor"'),
    "spaces": re.sub(r'(name|type|unit|min|bits|date|uuid)="(.*?)"', r'\1=" \2 "', THERMOSTAT),
    "decimal comma": changed("0.5", "0,5").replace("3.6 us", "3,6us"),
    "other units": changed("3 MHz", "3000 kbit/s").replace('"0.5"', '"0.9 degF"'),
    "day first": changed("2026-01-15", "15/01/2026"),
    "points in another order": re.sub(r"(<point.*)\n(.*<point.*)", r"\2\1", THERMOSTAT),
}


@pytest.mark.parametrize("form", SAME_MEANING)
def test_other_spellings_give_the_same_bytes(build, form):
    assert build(SAME_MEANING[form]) == (build(THERMOSTAT)[0], "")


def test_windows_1252_builds_with_a_warning(build):
    files, messages = build(TYPED.encode("cp1252"))
    assert files == build(THERMOSTAT)[0]
    assert re.search(r"in.xml:9: warning: .*Windows-1252", messages)


def test_only_unusual_units_need_the_database(build):
    without = dict(os.environ, UDUNITS2_XML_PATH="/nonexistent")
    assert build(THERMOSTAT, env=without)[1] == ""
    _, messages = build(changed('"V"', '"volt"'), env=without, status=1)
    assert "UDUNITS database" in messages and messages.count("\n") == 1


@pytest.mark.parametrize("short, name", [("C", "coulomb"), ("F", "farad"), ("g", "gram")])
def test_a_symbol_of_two_meanings_is_spelt_out(build, tmp_path, short, name):
    stim = """<stim><channel type="sensor"><range unit="{}" min="0" max="5 {}"/>
        <data model="single"/></channel></stim>"""
    assert f"or {name}" in build(stim.format(short, short), status=1)[1]
    build(stim.format(name, short))
    assert f'unit="{name}"' in teds("show", "--xml", tmp_path / "out").stdout


MISTAKES = [
    (changed("<range", "<rnage"), 9, 'did you mean "range"'),
    (changed("description=", "descripton="), 5, 'did you mean "description"'),
    (changed('type="sensor"', 'typ="sensor"'), 8, 'did you mean "type"'),
    (changed('"sensor"', '"senser"'), 8, "allowed: sensor, actuator"),
    ("\n\n" + changed('type="sensor"', ""), 10, "needs type="),
    (changed("<data", "oops <data"), 10, 'stray text "oops'),
    (changed("<data", '<data bits="8"/><data'), 10, "a second <data>"),
    (changed(' bits="8"', ""), 10, "needs bits="),
    (changed('bits="8"', 'bits="8.5"'), 10, "whole number from 0 to 65535"),
    (changed('bits="8"', 'bits="9" bytes="1"'), 8, "9 bits in 1"),
    (changed('max="100"', 'max="1,000"'), 9, "ambiguous"),
    (changed('max="100"', 'max="1e39"'), 9, "cannot hold"),
    (changed('max="100"', 'max="-1"'), 8, "above the upper limit"),
    (changed("degC", "degX"), 9, "unknown unit"),
    (changed("100 us", "100 V"), 11, "converts to s"),
    (changed("100 us", "-1 us"), 11, "negative"),
    (changed("2026-01-15", "03/04/2026"), 12, "ambiguous"),
    (changed("2026-01-15", "1969-01-15"), 12, "1970"),
    (changed('raw="255"', 'raw="0"'), 14, "line 13 has the same"),
    (changed('<point raw="1"', '<point raw="2" value="6"/><point raw="1"'), 25, "turns back"),
    (changed('<point raw="0" value="0"/>', ""), 12, "2 to 256"),
    (changed(' period="20 s"', ""), 16, "needs period="),
    (changed('wave="sine" min="24" max="32"', 'raw="256"'), 16, "0 to 255"),
    (changed("fa800001", "fa8000"), 3, "20 hex digits"),
    (changed("TH-1", "x" * 256), 4, "holds 255"),
    (changed("<timing", '<group channels="fan pump"/><timing'), 6, 'no channel is "pump"'),
    (changed("<stim", '<stim version="2"'), 3, "of version 2"),
    (changed('name="fan"', 'number="3"'), 3, "channel 2 is missing"),
    (changed("and fan", "& fan"), 5, "&amp;"),
    (changed("</calibration>", ""), 17, "not well-formed"),
    (changed("<stim", '<!DOCTYPE stim [<!ENTITY a "b">]><stim'), 3, "DOCTYPE"),
    (changed("TH-1", "&other;"), 4, "not well-formed"),
    (TYPED.encode().replace(b"TH-1", b"\xb5"), 4, "cannot be read as UTF-8"),
    ("<stim>" + "<a>" * 100, 1, "nested too deeply"),
    ("<stim>\n<a " + " ".join(f"a{i}='>'" for i in range(129)), 2, "too many attributes"),
    ("<stim>" + "".join(f"<a{i}/>" for i in range(12000)), 1, "too many different names"),
    ("<stim>" + "".join(f"<a xmlns:a{i}='a:a' xmlns:b{i}='a:b' xmlns:c{i}='a:c'>"
                        for i in range(50)), 1, "too many namespaces"),
    (f'<stim><channel type="sensor"><data bits="8"/><range unit="{"m/m*" * 70}m" min="0" max="1"/>'
     "</channel></stim>", 1, "too long for a unit"),
    ("<stim/>", 1, "channel 1 is missing"),
    ("<site/>", 1, "must be <stim>"),
    ("", 1, "empty"),
]


@pytest.mark.parametrize("content, line, cause", MISTAKES, ids=[row[2] for row in MISTAKES])
def test_a_mistake_gets_its_line_and_no_output(build, content, line, cause):
    files, messages = build(content, status=1)
    assert files is None
    assert f"in.xml:{line}: " in messages and cause in messages
    assert messages.count("\n") == 1


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
def test_examples_build_cleanly_and_come_back(build, tmp_path, example):
    files, messages = build(example.read_bytes())
    assert messages == ""
    shown = teds("show", "--xml", tmp_path / "out").stdout
    assert "bits(" not in shown and "strict" not in shown
    assert build(shown) == (files, "")
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
        assert build(teds("show", "--xml", tmp_path / name).stdout)[0] == {name: content}


def test_shown_xml_is_what_a_person_wrote(build, tmp_path):
    build(THERMOSTAT)
    shown = teds("show", "--xml", tmp_path / "out").stdout
    written = re.findall(r"<(?:channel|range|data|point|calibration|timing update).*", THERMOSTAT)
    for line in written:
        assert line in shown


@pytest.mark.parametrize("state", ["repaired", "as-printed"])
@pytest.mark.parametrize("name", ["meta", "channel-1", "channel-2"])
def test_foreign_teds_come_back(build, name, state):
    path = shared(f"vectors/dot2/{name}-{state}.hex")
    files, _ = build(teds("show", "--xml", path).stdout)
    assert files == {f"{name}.bin": bytes.fromhex(path.read_text())}


def test_the_manuals_examples_build(build):
    manual = (SOURCE / "docs" / "describing.md").read_text(encoding="utf-8")
    whole, *_, calibration = re.findall(r"```xml\n(.*?)```", manual, re.S)
    assert build(whole)[1] == ""
    files, _ = build(re.sub(r"<calibration.*</calibration>", calibration, whole, flags=re.S))
    assert files["calibration-1.bin"][-14:-2] == struct.pack(">3f", 273.15, 0.02, 1e-6)
