"""The bitstreams build and meet timing, and the example's own bench passes."""
import json
import os
import sys
from pathlib import Path

import pytest

import cosim
from harness import PATIENCE, SOURCE, ncap, need, run, wait_for

E2E = SOURCE / "tests" / "e2e"
TOPS = E2E / "hdl_tops.vhd"

# The word that starts an iCE40's configuration.
PREAMBLE = bytes.fromhex("7eaa997e")


def make(target, folder, status=0, **variables):
    need("yosys")
    need("nextpnr-ice40")
    need("icepack", "fpga-icestorm")
    return run(*cosim.make_command(target, folder, **variables), status=status,
               timeout=3 * PATIENCE, env={**os.environ, "PWD": str(folder)})


def assert_sound(folder):
    report = json.loads((folder / "report.json").read_text())
    assert sorted(round(clock["constraint"]) for name, clock in report["fmax"].items()
                  if "clk_i" in name) == [12, 24]
    assert all(clock["achieved"] >= clock["constraint"] for clock in report["fmax"].values())
    assert report["utilization"]["ICESTORM_RAM"]["used"] > 0
    assert PREAMBLE in (folder / "stim.bin").read_bytes()[:16]

    # DOUT must reach its pad through a tri-state buffer.
    top, = (module for module in json.loads((folder / "stim.json").read_text())["modules"].values()
            if "top" in module["attributes"])
    assert [cell["connections"]["Y"] for cell in top["cells"].values()
            if cell["type"] == "$_TBUF_"] == [top["ports"]["dout_o"]["bits"]]


@pytest.mark.parametrize("target", ["icebreaker", "thermostat"])
def test_a_bitstream_meets_timing(tmp_path, target):
    assert make(target, tmp_path).stderr == ""
    assert_sound(tmp_path / target)


def simulate_bitstream(folder):
    """Reads the logic back out of stim.bin, so that no tool's mistake on the way can hide."""
    run(need("iceunpack", "fpga-icestorm"), folder / "stim.bin", folder / "unpacked.asc")
    chip = run(need("icebox_vlog", "fpga-icestorm"), "-s", "-l", "-d", "tq144",
               folder / "unpacked.asc")
    (folder / "chip.v").write_text(chip.stdout)
    cells = Path(need("yosys")).resolve().parents[1] / "share" / "yosys" / "ice40" / "cells_sim.v"
    run(need("iverilog"), "-DNO_ICE40_DEFAULT_ASSIGNMENTS", "-s", "icestick_bitstream",
        "-o", folder / "chip.vvp", cells, folder / "chip.v", E2E / "icestick_bitstream.v")
    return cosim.serving(
        lambda path: [sys.executable, E2E / "pipe_stim.py", "vvp", folder / "chip.vvp"])


def test_the_icestick_bitstream_is_a_working_stim(tmp_path):
    assert make("icestick", tmp_path).stderr == ""
    assert_sound(tmp_path / "icestick")
    with simulate_bitstream(tmp_path / "icestick") as stim:
        ncap("write", stim.link, "leds", 0b10110, "--timeout", 10)
        wait_for(lambda: stim.applied()[-1:] == ["leds = 10110"])
        ncap("check", stim.link, "--actuators", "--timeout", 10)


def test_a_users_own_description_and_top_level(tmp_path):
    (tmp_path / "my stim.xml").write_text("""<stim><end-user text="bench 4"/>
        <channel type="sensor"><data bits="40"/></channel></stim>""")
    make("icestick", tmp_path, XML="my stim.xml", TOP="wide_constant", SOURCES=TOPS)
    with simulate_bitstream(tmp_path / "icestick") as stim:
        sample = json.loads(ncap("read", stim.link, "--json", "--timeout", 10).stdout)
    assert sample["raw"] == 0x123456789A


@pytest.mark.parametrize("top, complaint", [
    ("blinker", "FAIL at 900"),
    ("with_others", "use if and elsif"),
])
def test_a_failed_build_leaves_no_bitstream(tmp_path, top, complaint):
    (tmp_path / "fast.pcf").write_text("set_frequency clk_i 900\n")
    (tmp_path / "icestick").mkdir()
    (tmp_path / "icestick" / "stim.bin").write_text("of an earlier build")
    done = make("icestick", tmp_path, status=2, TOP=top, SOURCES=TOPS, PCF="fast.pcf")
    assert complaint in done.stderr
    assert not (tmp_path / "icestick" / "stim.bin").exists()


@pytest.mark.parametrize("hertz", [4_000_000, 12_000_000, 50_000_000])
def test_the_converters_bench(tmp_path, hertz):
    sources = sorted((cosim.HDL / "examples" / "thermostat").glob("adc0804_*.vhd"))
    done = run(need("ghdl"), "-c", "--std=08", "-Werror", *sources,
               "-r", "adc0804_bench", f"-gCLOCK_HZ={hertz}", cwd=tmp_path)
    assert "passed" in done.stdout
