"""The emulated chip is a judge, so each of its checks is shown to fail, through libftdi1 alone."""
import sys
import time

import pytest

import raw_ftdi
from emulated_ftdi import Usb
from foreign_stim import ForeignStim
from harness import run

PRODUCTS = {"FT232R": "6001", "FT2232D": "6010", "FT2232H": "6010", "FT4232H": "6011",
            "FT232H": "6014"}
REST, SELECT, CLOCK_LOW, CLOCK_HIGH = "80191b", "80111b", "80101b", "80111b"
ONE_MHZ = "860500"
BYTE = CLOCK_LOW + "330600" + CLOCK_LOW + "81" + CLOCK_HIGH


def drive(model, *words, status=0, **settings):
    """The lines printed, or the error; and the violations."""
    with Usb() as usb:
        board = usb.plug(model, **settings)
        done = run(sys.executable, "-S", raw_ftdi.__file__, PRODUCTS[model], *words, env=usb.env,
                   status=status)
        return (done.stderr if status else done.stdout).splitlines(), board.take_violations()


def test_a_correct_frame_reaches_the_stim(tmp_path):
    with ForeignStim(tmp_path / "s", late_bytes=20) as stim:
        frame = ONE_MHZ + SELECT + "89" + BYTE + "88" + BYTE + "89" + REST + "88"
        lines, violations = drive("FT2232H", frame + "87", "read", A=stim, bit_rate=1_000_000)
        assert (len(lines[0]), violations) == (8, [])
        assert [frame.received for frame in stim.frames()] == [b"\0\0"]


@pytest.mark.parametrize("commands, complaint", [
    (SELECT + "31000000", "opcode 31 disagrees with the resting level"),
    (SELECT + "200000", "opcode 20 disagrees with the resting level"),
    (SELECT + CLOCK_LOW + "10000000", "opcode 10 disagrees with the resting level"),
    (SELECT + "34000055", "DIN moved on a rising edge"),
    (REST + "80181b" + REST, "a clock glitch"),
    (SELECT + CLOCK_LOW + "80181b", "NIOE moved while DCLK was low"),
    (SELECT + CLOCK_LOW + "31000000" + CLOCK_LOW + CLOCK_HIGH + REST, "a byte had 1 rising edges"),
    (SELECT + "8e06" + "88", "a byte had 7 rising edges"),
    ("860400" + SELECT + BYTE, "417 ns is too short"),
    (SELECT + CLOCK_LOW + "330600" + CLOCK_HIGH, "0 ns is too short"),
    ("80191f", "pins are fighting"),
])
def test_violations(commands, complaint):
    _, violations = drive("FT2232H", ONE_MHZ + commands, "read", bit_rate=1_000_000)
    assert any(complaint in violation for violation in violations), violations


def test_a_violation_fails_the_test():
    with pytest.raises(AssertionError, match="fighting"), Usb() as usb:
        usb.plug("FT232H")
        run(sys.executable, "-S", raw_ftdi.__file__, "6014", "80ffff", env=usb.env)


def test_only_leaving_the_mode_ends_a_wait():
    words = ["89 8187", "read", "flush", "mpsse", "8187", "read", "flush", "uart", "mpsse", "8187"]
    assert drive("FT232H", *words, "read") == (["", "", "ff"], [])


def test_commands_left_over_appear_on_the_clock():
    assert "UART mode" in drive("FT232H", "89 8187", "uart")[1][0]
    assert "UART mode" in drive("FT232R", "8187")[1][0]


@pytest.mark.parametrize("model, echoed", [("FT232H", "faaa"), ("FT2232H", "faaafa9e"),
                                           ("FT2232D", "faaafa8afa9e")])
def test_bad_opcodes_are_echoed(model, echoed):
    assert drive(model, "aa 8a 9e8585 87", "read")[0] == [echoed]


@pytest.mark.parametrize("model, commands, replies", [("FT2232D", 128, 384), ("FT232H", 1024, 1024),
                                                      ("FT4232H", 2048, 2048)])
def test_full_fifos_stall(model, commands, replies):
    full = ["81" * replies, "85" * commands]
    assert drive(model, *full, "read")[0] == ["ff" * replies]
    assert drive(model, "81", *full, "85", status=1)[0] == ["write_data gave -1"]


def test_a_part_packet_waits_for_the_latency_timer():
    began = time.monotonic()
    assert drive("FT232H", *["81", "read"] * 21)[0] == ["ff"] * 21
    assert time.monotonic() - began >= 20 * 0.016


def test_short_reads():
    assert drive("FT232H", "81818187", *["read"] * 3, short_reads=2)[0] == ["", "ffff", "ff"]


def test_unplugging_at_a_chosen_point():
    lines, _ = drive("FT232H", REST + "80091b 8187", "read", unplug_at="trigger", status=1)
    assert lines == ["read_data gave -4"]
