"""The gpio: link, against a stand-in for the kernel's ioctls."""
import json
import os

import pytest

from cosim import c_stim
from foreign_stim import NSDET, RAW, READ, TEDS, ForeignStim
from harness import DEVICES, ncap, preloading, wait_for
from serving import Server

WIRING = {"dclk": 11, "din": 10, "dout": 9, "nioe": 8, "ntrig": 25, "nack": 24, "nint": 23,
          "nsdet": 22}


class Chip:
    def __init__(self, folder):
        self.device = folder / "gpiochip"
        self.device.touch()
        self.log = folder / "complaints"
        self.socket = folder / "s"

    def link(self, **changes):
        lines = {**WIRING, **changes}
        query = "&".join(f"{name}={line}" for name, line in lines.items() if line is not None)
        return f"gpio:{self.device}?{query}"

    def environment(self, **more):
        return preloading("gpio.so", **{
            "GPIO_CHIP": self.device, "GPIO_PINS": self.socket, "GPIO_LOG": self.log,
            "GPIO_WIRING": " ".join(map(str, WIRING.values())), **more})


@pytest.fixture
def chip(tmp_path):
    chip = Chip(tmp_path)
    yield chip
    assert not chip.log.exists(), chip.log.read_text()


def test_the_protocol_check_passes(chip):
    with c_stim(DEVICES / "pressure.xml") as stim:
        done = ncap("check", chip.link(), "--actuators", "--writable-teds",
                    env=chip.environment(GPIO_PINS=stim.path))
    assert done.stdout.endswith(" 0 failed, 0 skipped\n")


@pytest.mark.parametrize("changes", [
    {name: f"GPIO{line}" for name, line in WIRING.items()},
    {"nint": None, "nsdet": "none"},
], ids=["by name", "unwired"])
def test_a_late_stim_is_read(chip, changes):
    with ForeignStim(chip.socket, late_bytes=3):
        done = ncap("read", chip.link(**changes), "--json", env=chip.environment())
    assert json.loads(done.stdout)["raw"] == RAW


@pytest.mark.parametrize("changes, cause", [
    ({"nack": None}, "nack=LINE is missing"),
    ({"clk": 1}, "'clk' is none of"),
])
def test_a_malformed_address_is_a_misuse(chip, changes, cause):
    assert cause in ncap("info", chip.link(**changes), status=2, env=chip.environment()).stderr


@pytest.mark.parametrize("changes, cause", [
    ({}, "NSDET was high"),
    ({"nsdet": None}, "NACK did not fall"),
    ({"din": 28}, "has no line 28"),
    ({"din": "MOSI"}, "no line named MOSI"),
    ({"din": 11}, "given twice"),
    ({"din": 7}, "in use by spi0"),
])
def test_a_mistake_is_named(chip, changes, cause):
    assert cause in ncap("info", chip.link(**changes), "--timeout", "0.05", status=1,
                         env=chip.environment(GPIO_BUSY=7)).stderr


def test_a_file_that_is_no_chip_is_named(chip):
    assert "is not a GPIO chip" in ncap("info", chip.link(), status=1).stderr


def test_a_swap_between_two_looks_is_noticed(chip, tmp_path):
    os.mkfifo(tmp_path / "glitch")
    with ForeignStim(chip.socket) as stim, \
            Server(chip.link(), env=chip.environment(GPIO_GLITCH=tmp_path / "glitch")) as server:
        wait_for(lambda: server.get("stims/1")["present"])
        before = len(stim.frames(READ + TEDS))
        (tmp_path / "glitch").write_bytes(bytes([NSDET]))
        wait_for(lambda: len(stim.frames(READ + TEDS)) == 2 * before)
        wait_for(lambda: server.get("stims/1")["present"])


def test_a_chip_that_goes_and_comes_needs_no_restart(chip):
    with ForeignStim(chip.socket), Server(chip.link(), env=chip.environment()) as server:
        wait_for(lambda: server.get("stims/1")["present"])
        chip.device.unlink()
        error = wait_for(lambda: server.get("stims/1").get("error"))
        assert error["code"] == "link_failed" and str(chip.device) in error["message"]
        chip.device.touch()
        wait_for(lambda: server.get("stims/1")["present"])
        assert server.get("stims/1/channels/1/value")["raw"] == RAW
