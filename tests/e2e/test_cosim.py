"""The unmodified ncap against the VHDL under GHDL."""
import json
import socket

import pytest

import cosim
from harness import DEVICES, SOURCE, ncap, run, teds, wait_for

WIDTHS = SOURCE / "tests" / "e2e" / "hdl-widths.xml"
WRITABLE = SOURCE / "tests" / "e2e" / "hdl-writable.xml"


def read(stim, *channels):
    lines = ncap("read", stim.link, *channels, "--json").stdout.splitlines()
    return [json.loads(line) for line in lines]


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_sensors_follow_the_pattern_across_connections(tmp_path):
    with cosim.rtl_stim(WIDTHS, tmp_path) as stim:
        assert [sample["raw"] for sample in read(stim, 2, 3, 5)] == [0x021, 0, 0x50515253]
        assert [sample["raw"] for sample in read(stim, 2, 3, 5)] == [0x122, 1, 0x51525354]
        assert stim.applied() == []


def test_writes_reach_the_actuators(tmp_path):
    with cosim.rtl_stim(WIDTHS, tmp_path) as stim:
        ncap("write", stim.link, "valve", 0xABC)
        ncap("write", stim.link, "position", 0x123456)
        assert stim.applied() == ["channel 1 = 0x0ABC", "channel 4 = 0x123456"]


def test_teds_are_those_built_and_can_be_replaced(tmp_path):
    changed = tmp_path / "changed.xml"
    changed.write_text(WRITABLE.read_text().replace('value="5"', 'value="4"'))
    teds("build", WRITABLE, "-o", tmp_path / "built")
    teds("build", changed, "-o", tmp_path / "changed")
    with cosim.rtl_stim(WRITABLE, tmp_path) as stim:
        ncap("teds", stim.link, "-o", tmp_path / "read")
        assert files_in(tmp_path / "read") == files_in(tmp_path / "built")
        ncap("teds", stim.link, "--write", tmp_path / "changed" / "calibration-1.bin")
        assert read(stim)[0]["value"] == pytest.approx(0x1011 * 4 / 65535)


@pytest.mark.parametrize("xml", [WIDTHS, WRITABLE], ids=lambda xml: xml.stem)
def test_the_core_passes_ncap_check(tmp_path, xml):
    with cosim.rtl_stim(xml, tmp_path) as stim:
        ncap("check", stim.link, "--actuators", "--writable-teds")


def test_an_ncap_may_vanish_in_a_frame(tmp_path):
    with cosim.rtl_stim(DEVICES / "thermostat.xml", tmp_path) as stim:
        with socket.socket(socket.AF_UNIX) as peer:
            peer.connect(str(stim.path))
            peer.sendall(bytes([0x11] * 4 + [0x10, 0x11] * 11))
        assert read(stim)[0]["raw"] == 16


def test_the_thermostat_converts_and_runs_its_fan(tmp_path):
    with cosim.rtl_stim(None, tmp_path, "thermostat-cosim") as stim:
        assert ncap("read", stim.link).stdout == "temperature: 40 °C\n"
        ncap("write", stim.link, "fan", 12)
        assert ncap("read", stim.link).stdout == "temperature: 20 °C\n"


def test_the_icestick_counts_seconds_and_lights_its_leds(tmp_path):
    untimed = tmp_path / "untimed.xml"
    untimed.write_text("""<stim><channel type="sensor"><data bits="24"/></channel>
        <channel type="actuator"><data bits="5"/></channel></stim>""")
    with cosim.rtl_stim(untimed, tmp_path, "icestick-cosim", RUN_FLAGS="-gCLOCK_HZ=1000") as stim:
        assert 0 < read(stim)[0]["raw"] < read(stim)[0]["raw"]
        ncap("write", stim.link, 2, 0b10110)
        wait_for(stim.applied)
        assert stim.applied() == ["leds = 10110"]


def test_a_file_in_the_sockets_place_is_left_alone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("taken")
    (folder / "s").write_text("kept")
    done = run(*cosim.make_command("cosim", folder, SOCKET=folder / "s"), status=2)
    assert "Address already in use" in done.stderr
    assert (folder / "s").read_text() == "kept"
