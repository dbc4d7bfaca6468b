"""The ncap commands that talk to one STIM, over sim:."""
import csv
import json
import os
import select
import signal
import subprocess

import pytest

from harness import DEVICES, NCAP, PATIENCE, ncap, teds, wait_for
from serving import sim


def test_info_gives_identity_and_ranges():
    text = ncap("info", sim("thermostat")).stdout
    assert "TH-1" in text and "3 Mbit/s" in text
    assert "temperature: sensor, 0 to 100 °C ± 0.5 °C" in text
    assert json.loads(ncap("info", sim("weather"), "--json").stdout)["serial"] == "0002"


def test_read_uses_familiar_units_unless_told_otherwise():
    assert ncap("read", sim("weather")).stdout == "air-temperature: 20 °C\nhumidity: 50 %\n"
    for unit, shown in ("degC", "20 °C"), ("degF", "68 °F"), ("K", "293.15 K"):
        assert ncap("read", sim("weather"), "1", "--unit", unit).stdout == (
            f"air-temperature: {shown}\n")
    assert ncap("read", sim("potentiometer")).stdout == "channel 1: 106\n"


def test_json_is_a_line_a_sample_and_always_si():
    lines = ncap("read", sim("weather"), "--json", "--unit", "degC").stdout.splitlines()
    assert [json.loads(line)["value"] for line in lines] == [293.15, 0.5]


def test_a_compensated_channel_reads_what_is_simulated():
    sample = json.loads(ncap("read", sim("pressure"), "pressure", "--json").stdout)
    assert 279.9e3 < sample["value"] < 320.1e3


@pytest.mark.parametrize("device, words, applied", [
    ("thermostat", ["fan", "12"], "fan: 12 V"),
    ("thermostat", ["2", "11000 mV"], "fan: 12 V"),
    ("pressure", ["valve", "50 %"], "valve: 50 %"),
    ("pressure", ["valve", "50", "--unit", "%"], "valve: 50 %"),
    ("pressure", ["valve", "1"], "valve: 100 %"),
])
def test_write_prints_what_was_applied(device, words, applied):
    assert ncap("write", sim(device), *words).stdout == f"{applied}\n"


@pytest.mark.parametrize("words, status, cause", [
    (["write", sim("thermostat"), "fan", "13"], 1, "outside the channel's range of 0 to 12 V"),
    (["write", sim("thermostat"), "fan", "-1"], 1, "outside"),
    (["write", sim("pressure"), "valve", "50"], 1, "0 to 1 in SI"),
    (["write", sim("thermostat"), "fan", "12 K"], 1, "converts to V"),
    (["write", sim("thermostat"), "fan", "12", "V"], 1, "1 value, not 2"),
    (["write", sim("thermostat"), "temperature", "300"], 1, "sensor"),
    (["read", sim("thermostat"), "1", "fna"], 1, "1 (temperature), 2 (fan)"),
    (["read", sim("thermostat"), "1", "fan"], 1, "unknown until"),
    (["read", sim("weather"), "--unit", "V"], 1, "holds K"),
    (["read", "sim:nowhere.xml"], 1, "nowhere.xml"),
    (["watch", sim("thermostat"), "fan"], 1, "actuator"),
    (["watch", sim("weather"), "2", "humidity", "--count", "1"], 1, "named twice"),
    (["raw", sim("thermostat"), "144", "0"], 1, "--count"),
    (["read"], 2, "Usage"),
    (["read", "device.xml"], 2, "pins:PATH, http[s]://HOST:PORT"),
    (["read", "sim:"], 2, "write sim:FILE.xml"),
    (["check", "device.xml"], 2, "pins:PATH\n"),
    (["serve", sim("weather"), "device.xml"], 2, "is not a link"),
    (["modbus-map", "device.xml"], 2, "is not a link"),
    (["log", "http://"], 2, "HOST:PORT"),
    (["net", "list", "hall"], 2, "http://"),
    (["read", sim("weather"), "--jsno"], 2, "--jsno"),
    (["read", sim("weather"), "--timeout", "0"], 2, "--timeout"),
    (["watch", sim("weather"), "--rate", "0"], 2, "--rate"),
    (["watch", sim("weather"), "--count", "1.5"], 2, "--count"),
    (["raw", sim("weather"), "1", "0", "zz"], 2, "hex"),
    (["raw", sim("weather"), "128", "0", "01"], 2, "--count"),
    (["serve", sim("weather"), "--listen", "1451"], 2, "HOST:PORT"),
    (["scan", "--ca-file", "x"], 2, "broker"),
    (["frobnicate"], 2, "frobnicate"),
])
def test_a_mistake_is_named_and_prints_no_result(words, status, cause):
    done = ncap(*words, status=status)
    assert cause in done.stderr
    assert done.stdout == ""


def test_watch_gives_a_row_for_each_sample():
    text = ncap("watch", sim("weather"), "--rate", "200", "--count", "3", "--csv").stdout
    rows = [row for row in csv.DictReader(text.splitlines()) if row["channel"] == "1"]
    assert [(row["value"], row["unit"], row["seq"]) for row in rows] == [
        ("293.15", "K", "1"), ("293.15", "K", "2"), ("293.15", "K", "3")]
    assert len(text.splitlines()) == 7


def test_watch_ends_cleanly_when_interrupted():
    with subprocess.Popen([NCAP, "watch", sim("weather"), "1"], stdout=subprocess.PIPE) as watch:
        assert watch.stdout.readline().endswith("air-temperature: 20 °C\n".encode())
        watch.send_signal(signal.SIGINT)
        assert watch.wait(PATIENCE) == 0


def test_watch_can_be_stopped_while_nobody_reads_its_output():
    reader, writer = os.pipe()
    watch = subprocess.Popen([NCAP, "watch", sim("weather"), "--rate", "max"], stdout=writer)
    try:
        wait_for(lambda: not select.select([], [writer], [], 0)[1])
        watch.terminate()
        assert watch.wait(PATIENCE) in (0, -signal.SIGTERM)
    finally:
        watch.kill()
        os.close(reader)
        os.close(writer)


def test_a_name_stays_text(tmp_path):
    (tmp_path / "odd.xml").write_text(
        '<stim><channel name="=cmd(),&#x9b;2J" type="sensor"><data model="integer" bits="8"/>'
        "</channel></stim>")
    link = f"sim:{tmp_path}/odd.xml"
    assert ncap("read", link).stdout == "=cmd(),\\x9b2J: 0\n"
    rows = csv.DictReader(ncap("watch", link, "--count", "1", "--csv").stdout.splitlines())
    assert next(rows)["name"] == "'=cmd(),\\x9b2J"


@pytest.mark.parametrize("device", sorted(path.stem for path in DEVICES.glob("*.xml")))
def test_saved_teds_are_those_that_were_built(device, tmp_path):
    teds("build", DEVICES / f"{device}.xml", "-o", tmp_path / "built")
    ncap("teds", sim(device), "-o", tmp_path / "saved")
    built, saved = ({file.name: file.read_bytes() for file in (tmp_path / folder).iterdir()}
                    for folder in ("built", "saved"))
    assert saved == built
    assert "Meta-TEDS" in ncap("teds", sim(device)).stdout


def test_writable_teds_are_written_and_others_refused(tmp_path):
    teds("build", DEVICES / "pressure.xml", "-o", tmp_path)
    link = sim("pressure")
    assert "read back" in ncap("teds", link, "--write", tmp_path / "calibration-1.bin").stdout
    renamed = (tmp_path / "end-user-1.bin").rename(tmp_path / "note")
    ncap("teds", link, "--write", renamed, "--kind", "end-user", "--channel", "pressure")
    for name in "meta.bin", "calibration-2.bin":
        refused = ncap("teds", link, "--write", tmp_path / "calibration-1.bin", tmp_path / name,
                       status=1)
        assert "not writable" in refused.stderr
        assert refused.stdout == ""
    other = tmp_path / "other" / "calibration-1.bin"
    teds("build", DEVICES / "pressure.xml", "-o", other.parent)
    assert "the same TEDS" in ncap("teds", link, "--write", tmp_path / other.name, other,
                                   status=1).stderr


def test_raw_reads_what_an_address_holds():
    assert ncap("raw", sim("thermostat"), "160", "0", "--count", "6").stdout == (
        "00 00 00 48 02 01\n")
    assert len(ncap("raw", sim("weather"), "0xa0", "1").stdout.split()) == 96
    assert ncap("raw", sim("weather"), "128", "0").stdout == "00 00 00 00\n"
    assert ncap("raw", sim("weather"), "1", "0", "00", "01").stdout == ""


def one_channel(folder, kind, content):
    (folder / "one.xml").write_text(
        f'<stim><channel name="x" type="{kind}">{content}</channel></stim>')
    return f"sim:{folder}/one.xml"


@pytest.mark.parametrize("content, text, cell", [
    ('<range unit="Hz" min="0" max="2e7"/><data model="double"/>'
     '<simulate value="10000000.125"/>', "10.000000125 MHz", "10000000.125"),
    ('<data bits="52"/><simulate raw="4503599627370495"/>', "4503599627370495",
     "4503599627370495"),
], ids=["double", "wide"])
def test_a_fine_channel_keeps_its_digits(tmp_path, content, text, cell):
    link = one_channel(tmp_path, "sensor", content)
    assert ncap("read", link).stdout == f"x: {text}\n"
    rows = csv.DictReader(ncap("watch", link, "--count", "1", "--csv").stdout.splitlines())
    assert next(rows)["value"] == cell


def test_a_write_never_loses_low_bits(tmp_path):
    link = one_channel(tmp_path, "actuator", '<data bits="64"/>')
    assert json.loads(ncap("write", link, "x", 2**53 - 1, "--json").stdout)["raw"] == 2**53 - 1
    assert "exactly" in ncap("write", link, "x", 2**53 + 1, status=1).stderr


def test_a_write_that_rounds_past_a_limit_says_so(tmp_path):
    link = one_channel(tmp_path, "actuator", '<range unit="V" min="0" max="9.6"/><data bits="8"/>')
    assert ncap("write", link, "x", 9.4).stdout == "x: 9 V\n"
    assert ncap("write", link, "x", 9.6).stdout == "x: 10 V (out of range)\n"
