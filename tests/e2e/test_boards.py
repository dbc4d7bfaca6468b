"""The bitstreams build and meet timing, and the example's own bench passes."""
import json
import os

import pytest

import cosim
from harness import DEVICES, PATIENCE, SOURCE, need, run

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


@pytest.mark.parametrize("target", ["icestick", "icebreaker", "thermostat"])
def test_a_bitstream_meets_timing(tmp_path, target):
    assert make(target, tmp_path).stderr == ""
    assert_sound(tmp_path / target)


def test_a_users_description_is_found_from_where_make_was_typed(tmp_path):
    (tmp_path / "my stim.xml").write_text((SOURCE / "tests/e2e/hdl-writable.xml").read_text())
    make("icestick", tmp_path, XML="my stim.xml")
    assert_sound(tmp_path / "icestick")


def test_missed_timing_leaves_no_bitstream(tmp_path):
    (tmp_path / "fast.pcf").write_text("set_frequency clk_i 900\n")
    (tmp_path / "icestick").mkdir()
    (tmp_path / "icestick" / "stim.bin").write_text("of an earlier build")
    done = make("icestick", tmp_path, status=2, PCF="fast.pcf", XML=DEVICES / "potentiometer.xml")
    assert "FAIL at 900" in done.stderr
    assert not (tmp_path / "icestick" / "stim.bin").exists()


@pytest.mark.parametrize("hertz", [4_000_000, 12_000_000, 50_000_000])
def test_the_converters_bench(tmp_path, hertz):
    sources = sorted((cosim.HDL / "examples" / "thermostat").glob("adc0804_*.vhd"))
    done = run(need("ghdl"), "-c", "--std=08", "-Werror", *sources,
               "-r", "adc0804_bench", f"-gCLOCK_HZ={hertz}", cwd=tmp_path)
    assert "passed" in done.stdout
