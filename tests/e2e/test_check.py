"""`ncap check` passes sound STIMs, and fails each broken one on the right line."""
import signal
import struct
import subprocess
from dataclasses import dataclass

import pytest

from foreign_stim import (ACTUATOR, DATA, DCLK, MASK, NINT, OPERATIONAL, READ, SENSOR, STATUS, TEDS,
                          TRIGGERED_CHANNEL, ForeignStim, Frame, Trigger, sealed)
from harness import DEVICES, NCAP, PATIENCE, ncap, wait_for
from serving import sim

TRIGGERED, HARDWARE_ERROR = 0x0002, 0x0080
END_USER = 96


def verdicts(link, *options, status=0):
    lines = ncap("check", link, *options, status=status).stdout.splitlines()
    return {line.split()[1]: line.split()[0] for line in lines[:-1]}


def named(results, verdict):
    return [name for name, found in results.items() if found == verdict]


@dataclass
class FullStim(ForeignStim):
    """Adds the registers that the check looks at, an End-user TEDS, and one flaw by name."""
    flaw: str = None

    def __post_init__(self):
        super().__post_init__()
        self.status = [OPERATIONAL] * 3
        self.masks = [0xFFFF] * 3
        self.end_user = sealed(b"note")
        self.wedged = False

    def meta_teds(self):
        body = bytearray(super().meta_teds()[4:-2])
        body[15], body[23] = 1, 64  # the End-user key, and the room for it
        if self.flaw == "teds-sense":
            body[17] = 1  # the widest value has 2 bytes
        return sealed(bytes(body))

    def content(self, function, channel):
        if self.wedged:
            return b""
        if function == READ + STATUS:
            error = HARDWARE_ERROR if self.flaw == "status" else 0
            return struct.pack(">H", self.status[channel] | error)
        if function == READ + MASK:
            return struct.pack(">H", self.masks[0 if self.flaw == "masks" else channel])
        if function == READ + TRIGGERED_CHANNEL:
            return bytes([self.triggered_channel + (self.flaw == "triggered-channel")])
        if (function, channel) == (READ + END_USER, 0):
            return self.end_user
        if (function, channel, self.flaw) == (READ + DATA, 0, "global-read"):
            return struct.pack("<H", self.sample)
        return super().content(function, channel)

    def write_end_user(self, data):
        sound = data == sealed(data[4:-2])
        if self.flaw != "teds-write" and (sound or self.flaw == "bad-teds-write"):
            self.end_user = data

    def end_frame(self):
        if self.bit_count != 0:
            self.wedged = self.flaw == "abandoned-frame"
            return
        super().end_frame()
        received = bytes(self.current.received)
        if len(received) < 2:
            return
        function, channel = received[:2]
        if function == MASK:
            self.masks[channel] = int.from_bytes(received[2:], "big")
        elif function == END_USER:
            self.write_end_user(received[2:])
        elif function == READ + STATUS and self.flaw != "status-events":
            self.status[channel] &= ~TRIGGERED
        elif function == READ + 12:
            self.wedged = self.flaw == "reserved-address"

    def trigger(self):
        super().trigger()
        for channel in SENSOR, ACTUATOR:
            if self.triggered_channel in (0, channel) or self.flaw == "trigger-reach":
                self.status[channel] |= TRIGGERED

    def clock(self, levels):
        if isinstance(self.current, Frame):
            super().clock(levels)
        elif levels & DCLK:
            self.wedged = self.flaw == "stray-clock"

    def step(self, levels):
        answer = super().step(levels)
        masks = [0xFFFF] * 3 if self.flaw == "service-request" else self.masks
        requested = any(status & mask for status, mask in zip(self.status, masks))
        return answer & ~NINT if requested else answer


class DriftingStim(FullStim):
    def end_frame(self):
        super().end_frame()
        if self.current.received[:2] == bytes([READ + DATA, SENSOR]):
            self.sample += 1


@pytest.mark.parametrize("device", sorted(path.stem for path in DEVICES.glob("*.xml")))
def test_the_c_core_passes(device):
    results = verdicts(sim(device), "--actuators", "--writable-teds")
    assert set(named(results, "SKIP")) <= {
        "actuators", "global-trigger", "teds-write", "bad-teds-write"}


def test_nothing_is_skipped_where_all_is_there(tmp_path):
    assert set(verdicts(sim("pressure"), "--actuators", "--writable-teds").values()) == {"PASS"}
    with FullStim(tmp_path / "s") as stim:
        assert set(verdicts(stim.link, "--actuators", "--writable-teds").values()) == {"PASS"}
    assert stim.end_user == sealed(b"note")


def test_actuators_and_teds_are_left_alone_unless_asked(tmp_path):
    with FullStim(tmp_path / "s") as stim:
        results = verdicts(stim.link)
    assert named(results, "SKIP") == ["actuators", "global-trigger", "teds-write", "bad-teds-write"]
    assert set(stim.triggers()) == {SENSOR}
    assert stim.frames(DATA) == stim.frames(END_USER) == []


def test_a_stim_with_only_the_mandatory_addresses_passes(tmp_path):
    with ForeignStim(tmp_path / "s", only_mandatory=True) as stim:
        results = verdicts(stim.link, "--timeout", "0.2")
        stim.violations.clear()  # the check abandons frames on purpose
    assert results["trigger"] == "PASS" and results["masks"] == "SKIP"


@pytest.mark.parametrize("flaw", [
    "teds-sense", "status", "triggered-channel", "trigger-reach", "global-read", "status-events",
    "masks", "service-request", "teds-write", "bad-teds-write", "reserved-address",
    "abandoned-frame", "stray-clock"])
def test_a_flaw_fails_its_own_line_first(tmp_path, flaw):
    with FullStim(tmp_path / "s", flaw=flaw) as stim:
        results = verdicts(stim.link, "--writable-teds", "--timeout", "0.3", status=1)
    assert named(results, "FAIL")[0] == flaw
    if flaw == "triggered-channel":
        assert stim.triggers() == []


@pytest.mark.parametrize("line, habits", [
    ("handshake", {"stall": lambda event: len(getattr(event, "received", "")) == 3}),
    ("meta-teds", {"corrupt": (READ + TEDS, 0)}),
    ("channel-teds", {"corrupt": (READ + TEDS, ACTUATOR)}),
    ("optional-teds", {"corrupt": (READ + END_USER, 0)}),
    ("trigger", {"stall": lambda event: isinstance(event, Trigger)}),
])
def test_so_does_a_fault_on_the_wire(tmp_path, line, habits):
    with FullStim(tmp_path / "s", **habits) as stim:
        assert named(verdicts(stim.link, "--timeout", "0.2", status=1), "FAIL")[0] == line


def test_an_interrupted_check_ends_at_once_and_does_not_pass(tmp_path):
    with FullStim(tmp_path / "s", stall=lambda event: isinstance(event, Trigger)) as stim:
        command = [NCAP, "check", stim.link, "--timeout", "1 h"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            try:
                wait_for(stim.triggers)
                process.send_signal(signal.SIGINT)
                printed, _ = process.communicate(timeout=PATIENCE)
            finally:
                process.kill()
    assert process.returncode == 1 and printed.endswith(" skipped\n")


def test_data_that_drifts_fails(tmp_path):
    with DriftingStim(tmp_path / "s") as stim:
        assert named(verdicts(stim.link, status=1), "FAIL")[0] == "held-data"


def test_no_stim_fails_presence_and_skips_the_rest(tmp_path):
    results = verdicts(f"pins:{tmp_path}/none", status=1)
    assert named(results, "FAIL") == ["presence"] and named(results, "PASS") == []
