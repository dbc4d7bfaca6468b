"""IEEE 1451.4 in the teds command: other people's records, descriptions and round trips."""
import json
import random
import re

import pytest

from harness import SOURCE, need, run, shared, teds

EXAMPLES = SOURCE / "examples" / "teds4"
SCHEMA = SOURCE / "teds" / "schema" / "teds4.xsd"
BASIC = '<basic Manufacturer="23" Model="7" VersionLetter="A" VersionNumber="1" Serial="9"/>'
ACCELEROMETER = '<template id="25" Sens="100 mV/g" Sign="positive"/>'
BRIDGE = ('<template id="33" Measurand="N" MinPhysVal="0" MaxPhysVal="5 kN" MinElecVal="0" '
          'MaxElecVal="2 mV/V" BridgeType="full"/>')
TEMPLATES = [0, 1, 12, 24, 25, 27, *range(30, 43)]
SIZES = {"ds2430a": 32, "ds2430a-register-first": 40, "ds2430a-register-last": 40, "ds2431": 128,
         "ds2433": 512, "ds28ec20": 2560}


def shown(path):
    return json.loads(teds("show", "--json", path).stdout)[0]


def fields_of(record):
    fields = dict(record["basic"])
    for template in record["templates"]:
        fields.update(template["fields"])
    return fields


def build(folder, xml, *options, status=0):
    """Returns the file built, if any, and the messages."""
    done = teds("build", "-", "-o", folder / "out", *options, input=xml, status=status)
    return next(folder.glob("out/teds4.*"), None), done.stderr


def describe(body):
    return f"<teds4>{BASIC}{body}</teds4>"


def content(path):
    return bytes.fromhex(path.read_text()) if path.suffix == ".hex" else path.read_bytes()


def assert_round_trip(path, folder, *options):
    xml = teds("show", "--xml", *options, path).stdout
    built, messages = build(folder, xml)
    assert built.read_bytes() == content(path), xml
    assert "rounded" not in messages
    return xml


def published():
    folder = shared("vectors/dot4")
    expected = json.loads((folder / "expected.json").read_text())
    return [(folder / name, about) for name, about in expected.items()]


def test_published_records_give_the_published_values():
    containers = {"stream": "stream", "stream-legacy": "stream", "pages": "ds2431", "ni-ted": "ted"}
    for path, about in published():
        record = shown(path)
        fields = fields_of(record)
        assert record["container"] == containers[about["form"]]
        assert record["legacy"] == (about["form"] == "stream-legacy")
        assert "not_read" not in record
        for name, wanted in about["published"].items():
            if name == "Templates":
                assert [template["id"] for template in record["templates"]] == wanted
            elif isinstance(wanted, list):
                value = fields[name]["value"] * (1000 if name == "Weight" else 1)  # given in grams
                assert abs(value - wanted[0]) <= wanted[1], (path, name)
            elif isinstance(wanted, str):
                assert fields[name]["value"] == wanted.rstrip(), (path, name)
            else:
                assert fields[name]["code"] == wanted, (path, name)


@pytest.mark.parametrize("options", [[], ["--raw"]])
def test_published_records_build_back(tmp_path, options):
    for path, _ in published():
        assert_round_trip(path, tmp_path / path.name, *options)


def test_show_leads_with_what_matters():
    lines = teds("show", shared("vectors/dot4/dytran-3056B2.hex")).stdout.splitlines()
    for line, wanted in zip(lines[1:], ["Dytran", "3056, version B2", "999998", "101.98 mV/g",
                                        "2012-07-10; OVERDUE since 2013-07-10"]):
        assert wanted in line


def random_ted(path, template, generator):
    """A .ted with random bits after the template's ID."""
    head = int.from_bytes(b"[v03]", "little") | (23 | generator.getrandbits(50) << 14) << 40
    body = generator.getrandbits(600)
    if template >= 40:
        # Sparse bits keep the counts small enough for the tables to fit.
        body = sum(1 << generator.randrange(1, 3000) for _ in range(60)) & ~0x1f8 | 2
    bits = head | template << 106 | body << 114
    path.write_bytes(bytes(bits >> at & 1 for at in range(114 + (600 if template < 40 else 9000))))


@pytest.mark.parametrize("template", TEMPLATES)
def test_every_template_builds_back(tmp_path, template):
    generator = random.Random(template)
    texts = []
    for number in range(6):
        random_ted(tmp_path / "random.ted", template, generator)
        texts.append(tmp_path / f"{number}.xml")
        texts[-1].write_text(assert_round_trip(tmp_path / "random.ted", tmp_path), "utf-8")
    assert any(f'<template id="{template}"' in text.read_text("utf-8") for text in texts)
    run(need("xmllint", "libxml2-utils"), "--noout", "--schema", SCHEMA, *texts)


def test_an_unknown_template_is_named_and_kept(tmp_path):
    path = tmp_path / "unknown.ted"
    random_ted(path, 26, random.Random(1))
    text = teds("show", path).stdout
    assert "PCB" in text and "template 26 (Charge amplifier" in text and "Remaining bits" in text
    assert "template 26" in teds("check", path, status=1).stderr
    assert_round_trip(path, tmp_path)


@pytest.mark.parametrize("container", ["stream", "ted", *SIZES])
def test_every_container_is_written_and_recognised(tmp_path, container):
    built, _ = build(tmp_path, describe(ACCELEROMETER + '<user text="a &lt;b"/>'),
                     "--container", container, "--serial", "77")
    record = shown(built)
    assert (record["container"], record["user_text"]) == (container, "a <b")
    assert record["basic"]["Serial"]["value"] == 77
    if container in SIZES:
        assert built.stat().st_size == SIZES[container]
        assert sum(built.read_bytes()) % 256 == 0
    assert_round_trip(built, tmp_path / "again")


def test_erased_pages_and_a_wrong_checksum(tmp_path):
    page = build(tmp_path, describe(ACCELEROMETER), "--container", "ds2431")[0].read_bytes()[:32]
    path = tmp_path / "eeprom"
    path.write_bytes(page + b"\xff" * 96)
    assert_round_trip(path, tmp_path)
    path.write_bytes(bytes([page[0] ^ 1]) + page[1:] + bytes(96))
    assert f"computed {page[0]:02X}" in teds("check", path, status=1).stderr
    assert "100.01 mV/g" in teds("show", path).stdout


def test_examples(tmp_path):
    run(need("xmllint", "libxml2-utils"), "--noout", "--schema", SCHEMA, *EXAMPLES.glob("*.xml"))
    built, messages = build(tmp_path, (EXAMPLES / "accelerometer.xml").read_text("utf-8"))
    assert "100 mV/g is rounded to code" in messages
    fields = fields_of(shown(built))
    assert fields["Sens"]["value"] == pytest.approx(0.1 / 9.80665, rel=1.5e-4)
    assert fields["RefTemp"] == {"value": 296.15, "unit": "K", "code": 16}
    built, _ = build(tmp_path, (EXAMPLES / "load-cell.xml").read_text("utf-8"))
    assert "2.0012 mV/V over 0 N to 5000 N" in teds("show", built).stdout
    teds("check", built)


@pytest.mark.parametrize("measurand, value, unit", [("mph", 0.44704, "m/s"),
                                                    ("gal/min", 6.30902e-5, "m^3/s")])
def test_customary_measurands_come_to_si(tmp_path, measurand, value, unit):
    body = BRIDGE.replace('"N"', f'"{measurand}"').replace("5 kN", "1")
    field = fields_of(shown(build(tmp_path, describe(body))[0]))["MaxPhysVal"]
    assert (field["value"], field["unit"]) == (pytest.approx(value), unit)


def test_a_measurand_may_be_spelt_another_way(tmp_path):
    body = BRIDGE.replace('"N"', '"degC"').replace("5 kN", "100")
    field = fields_of(shown(build(tmp_path, describe(body))[0]))["MaxPhysVal"]
    assert (field["value"], field["unit"]) == (pytest.approx(373.15), "K")


def test_any_fitting_unit_gives_the_same_code(tmp_path):
    codes = set()
    for text in ["100 mV/g", "0,1 V/g", "10.197 mV/(m/s^2)", "10.197 mV/(m/s²)", "0.010197"]:
        built, _ = build(tmp_path, describe(ACCELEROMETER.replace("100 mV/g", text)))
        codes.add(fields_of(shown(built))["Sens"]["code"])
    assert len(codes) == 1


@pytest.mark.parametrize("body, message", [
    (ACCELEROMETER.replace("Sens", "Sesn"), 'did you mean "Sens"'),
    (ACCELEROMETER.replace("positive", "postive"), 'did you mean "positive"'),
    (ACCELEROMETER.replace("mV/g", "mV/Pa"), "measures something else"),
    (ACCELEROMETER.replace("100 m", "1e9 "), "does not fit; allowed: 5e-07"),
    (ACCELEROMETER.replace("100 mV/g", "#65536"), "#0 to #65535"),
    (ACCELEROMETER.replace("Sign", 'CalDate="1997-12-31" Sign'), "allowed: 1998-01-01 to"),
    (ACCELEROMETER.replace("Sign", 'TransferFunction="no" TF_SP="9 kHz" Sign'), "no such field"),
    (BRIDGE.replace('Measurand="N"', ""), "needs Measurand"),
    ('<template id="26"/>', "template 26 is not known"),
    (ACCELEROMETER + '<user text="20 °C"/>', "only ASCII"),
    (BRIDGE, r"does not fit the chip: it takes \d+ bits, and a ds2430a holds 248"),
])
def test_mistakes_are_named(tmp_path, body, message):
    built, messages = build(tmp_path, describe(body), "--container", "ds2430a", status=1)
    assert built is None
    assert re.search(message, messages)


@pytest.mark.parametrize("body, status, message", [
    (BRIDGE.replace("5 kN", "0"), 1, "slope is zero"),
    (BRIDGE.replace("2 mV", "-2 mV"), 1, "MinElecVal (0) is above MaxElecVal"),
    (BRIDGE + '<template id="42"><TF_Point/></template>' * 2, 1, "2 calibration templates"),
    (BRIDGE.replace('MaxElecVal="2', 'Precision="11 bits" MaxElecVal="1'), 0, "is disputed"),
])
def test_check_finds_nonsense(tmp_path, body, status, message):
    built, messages = build(tmp_path, describe(body))
    assert message in messages
    assert message in teds("check", built, status=status).stderr


def test_the_data_sheet_has_a_headline_and_a_curve(tmp_path):
    page = teds("show", "--html", build(tmp_path, describe(BRIDGE))[0]).stdout
    assert "model 7, version A1, serial 9" in page
    assert "<svg" in page and "Reading (V/V)" in page and "Physical value (N)" in page


def test_the_container_can_be_named(tmp_path):
    built, _ = build(tmp_path, describe(BRIDGE), "--container", "ds2433")
    built.write_bytes(built.read_bytes()[:64])
    assert shown(built)["container"] == "ds2431"
    named = json.loads(teds("show", "--json", "--container", "DS2433", built).stdout)[0]
    assert named["container"] == "ds2433" and fields_of(named) == fields_of(shown(built))
    teds("check", "--container", "ds2430a", built, status=1)
    assert "allowed: stream" in teds("show", "--container", "rom", built, status=2).stderr
    teds("diff", "--container", "ted", "--standard", "1451.2", built, built, status=2)


def test_a_container_goes_with_any_format_but_only_with_1451_4(tmp_path):
    built, _ = build(tmp_path, describe(BRIDGE), "--container", "ds2433", "--format", "ihex")
    assert (built.name, shown(built)["container"]) == ("teds4.ihex", "ds2433")
    assert "allowed: stream" in build(tmp_path, "", "--container", "rom", status=2)[1]
    assert "only for 1451.4" in build(tmp_path, "<stim/>", "--container", "ted", status=2)[1]
