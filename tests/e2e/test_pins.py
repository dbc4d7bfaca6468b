"""ncap against a STIM that someone else wrote, on a pins: socket."""
import json

import pytest

from foreign_stim import (ACTUATOR, CALIBRATION, DATA, MANDATORY, RAW, READ, SENSOR, TEDS,
                          ForeignStim, Frame, Trigger)
from harness import ncap

META = (READ + TEDS, 0)
CHANNEL_TEDS = (READ + TEDS, SENSOR)
CALIBRATION_TEDS = (READ + CALIBRATION, SENSOR)


@pytest.fixture
def path(tmp_path_factory):
    """A socket's path must be short."""
    return tmp_path_factory.mktemp("pins") / "s"


def read_sensor(stim):
    return json.loads(ncap("read", stim.link, SENSOR, "--json").stdout)


def complaint(*arguments):
    """What a command that must fail said. It must not print a result."""
    done = ncap(*arguments, status=1)
    assert done.stdout == ""
    return done.stderr


def at_byte(function, count):
    def reached(event):
        return (isinstance(event, Frame) and len(event.received) == count
                and event.received[0] == function)
    return reached


def is_trigger(event):
    return isinstance(event, Trigger)


@pytest.mark.parametrize("habits", [
    {},
    {"late_bytes": 5},
    {"late_seconds": 0.0005},
    {"only_mandatory": True, "filler": 0x00},
    {"only_mandatory": True, "filler": 0xFF},
], ids=str)
def test_a_foreign_stim_is_read_and_written(path, habits):
    with ForeignStim(path, **habits) as stim:
        sample = read_sensor(stim)
        ncap("write", stim.link, ACTUATOR, 165)
    assert (sample["value"], sample["raw"], sample["unit"]) == (RAW, RAW, "K")
    assert stim.triggers() == [SENSOR, ACTUATOR]
    assert stim.applied == [165]


@pytest.mark.parametrize("habit", ["silent", "high"])
def test_an_address_that_it_lacks_is_no_fault(path, habit):
    def stall(event):
        return habit == "silent" and getattr(event, "received", b"")[:2] == bytes([READ + 33, 0])

    with ForeignStim(path, only_mandatory=True, filler=0xFF, stall=stall) as stim:
        assert ncap("info", stim.link, "--timeout", "0.3").stderr == ""


def test_its_calibration_is_applied(path):
    with ForeignStim(path, calibrated=True) as stim:
        assert read_sensor(stim)["value"] == pytest.approx(170 + RAW / 16)


def test_nothing_is_written_to_an_optional_address(path):
    with ForeignStim(path, only_mandatory=True) as stim:
        read_sensor(stim)
    assert {frame.received[0] for frame in stim.frames() if frame.received[0] < READ} <= MANDATORY


@pytest.mark.parametrize("command", [["info"], ["read"], ["watch", "--count", 2]], ids=str)
def test_reading_never_triggers_an_actuator(path, command):
    with ForeignStim(path) as stim:
        assert ncap(command[0], stim.link, *command[1:]).stdout != ""
    assert set(stim.triggers()) == (set() if command == ["info"] else {SENSOR})
    assert stim.applied == []


@pytest.mark.parametrize("channel, value", [(ACTUATOR, 201), (SENSOR, 1), (3, 1)])
def test_a_refused_write_sends_nothing(path, channel, value):
    with ForeignStim(path) as stim:
        assert complaint("write", stim.link, channel, value) != ""
    assert stim.frames(DATA) == []
    assert stim.triggers() == []


def test_a_write_that_failed_is_not_triggered(path):
    with ForeignStim(path, stall=at_byte(DATA, 3)) as stim:
        said = complaint("write", stim.link, ACTUATOR, 7, "--timeout", "0.3")
        assert "after byte 3 of write frame 0, channel 2" in said
        ncap("read", stim.link)
    assert len(stim.frames(DATA)) == 1
    assert stim.applied == []


def test_nobody_listening(path):
    assert f"cannot connect to {path}" in complaint("read", f"pins:{path}")


@pytest.mark.parametrize("stall, words", [
    (lambda event: True, "NACK did not fall within 300 ms after NIOE fell, before byte 1 of"),
    (at_byte(READ + TEDS, 3),
     "NACK did not toggle within 300 ms after byte 3 of read frame 160, channel 0"),
    (is_trigger, "NACK did not fall within 300 ms after NTRIG fell"),
    (at_byte(READ + DATA, 4), "after byte 4 of read frame 128, channel 1"),
], ids=["never", "teds", "trigger", "last byte"])
def test_a_missing_acknowledge_is_named(path, stall, words):
    with ForeignStim(path, stall=stall) as stim:
        assert words in complaint("read", stim.link, SENSOR, "--timeout", "0.3")


@pytest.mark.parametrize("function, count", [(READ + TEDS, 5), (READ + DATA, 3)])
@pytest.mark.parametrize("how, words", [("unplug", "NSDET"), ("hang_up", "closed the socket")])
def test_a_stim_that_vanishes_inside_a_frame_gives_no_value(path, function, count, how, words):
    with ForeignStim(path, **{how: at_byte(function, count)}) as stim:
        said = complaint("read", stim.link, SENSOR)
    assert "absent" in said
    assert words in said
    assert f"byte {count} of read frame {function}" in said


@pytest.mark.parametrize("teds", [META, CHANNEL_TEDS, CALIBRATION_TEDS], ids=str)
def test_a_bad_checksum_gives_no_value(path, teds):
    with ForeignStim(path, calibrated=True, corrupt=teds) as stim:
        assert "checksum" in complaint("read", stim.link, SENSOR)


@pytest.mark.parametrize("length", [0xFFFFFFFF, 0x1000000, 60000, 1, 0])
@pytest.mark.parametrize("teds", [META, CHANNEL_TEDS], ids=str)
def test_an_absurd_length_is_not_followed(path, teds, length):
    with ForeignStim(path, lengths={teds: length}) as stim:
        said = complaint("read", stim.link, SENSOR)
    assert "TEDS" in said
    assert "length" in said
    assert max(len(frame.received) for frame in stim.frames()) < 1000


@pytest.mark.parametrize("length", [0xFFFFFFFF, 0])
def test_a_calibration_that_cannot_be_read_gives_no_value(path, length):
    with ForeignStim(path, calibrated=True, lengths={CALIBRATION_TEDS: length}) as stim:
        assert "calibration TEDS" in complaint("read", stim.link, SENSOR)


@pytest.mark.parametrize("words, status", [
    (["read"], 1), (["watch"], 1), (["info"], 1), (["write", ACTUATOR, 1], 0)], ids=str)
def test_a_damaged_calibration_is_reported_once(path, words, status):
    with ForeignStim(path, calibrated=True, corrupt=CALIBRATION_TEDS) as stim:
        said = ncap(words[0], stim.link, *words[1:], status=status).stderr
    assert said.count("calibration TEDS") == 1
