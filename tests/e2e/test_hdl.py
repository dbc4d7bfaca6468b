"""The VHDL core under its self-checking bench, and the package that configures it."""
import re

import pytest

from harness import DEVICES, SOURCE, need, run, teds

HDL = SOURCE / "stim-hdl"
CORE = sorted(HDL.glob("core/*.vhd"))
BENCH = [HDL / "test/tii_master.vhd", HDL / "test/tb_stim.vhd"]


def channel(kind, bits, name=None, more=""):
    named = f' name="{name}"' if name else ""
    return f'<channel type="{kind}"{named}><data model="integer" bits="{bits}"/>{more}</channel>'


def stim(*parts):
    return f"<stim>{''.join(parts)}</stim>"


WRITABLE = '<end-user text="mine"/><keys writable-length="32"/>'
THERMOSTAT = (DEVICES / "thermostat.xml").read_text()
DESCRIPTIONS = {
    "thermostat": THERMOSTAT,
    "one sensor": stim(channel("sensor", 8)),
    "one actuator": stim(channel("actuator", 12)),
    "wide": stim(channel("actuator", 24), channel("sensor", 32), channel("actuator", 1),
                 channel("sensor", 12), channel("actuator", 64)),
    "writable": stim(WRITABLE, channel("sensor", 16, more=WRITABLE), channel("actuator", 8)),
    "many": stim(*[channel("sensor", 8), channel("actuator", 8)] * 8),
}


def generate(folder, description, **options):
    return teds("build", "-", "--format", "vhdl", "-o", folder, input=description, **options)


def run_bench(folder, *options):
    done = run(need("ghdl"), "-r", "--std=08", "tb_stim", *options, cwd=folder)
    output = done.stdout + done.stderr
    assert "passed" in output
    assert "metavalue" not in output
    return output


def simulate(folder, description, clock_khz, dclk_khz, seed=1):
    ghdl = need("ghdl")
    generate(folder, description)
    run(ghdl, "-i", "--std=08", *CORE, *BENCH, "stim_config.vhd", cwd=folder)
    run(ghdl, "-m", "--std=08", "tb_stim", cwd=folder)
    return run_bench(folder, f"-gCLOCK_KHZ={clock_khz}", f"-gDCLK_KHZ={dclk_khz}", f"-gSEED={seed}")


@pytest.mark.parametrize("name", DESCRIPTIONS)
def test_bench_passes_for(name, tmp_path):
    simulate(tmp_path, DESCRIPTIONS[name], 12_000, 24_000)


@pytest.mark.parametrize("dclk_khz", [2_000, 11_900, 12_000, 97_000])
def test_bench_passes_at_dclk(dclk_khz, tmp_path):
    simulate(tmp_path, DESCRIPTIONS["writable"], 12_000, dclk_khz, seed=dclk_khz)


def test_bench_passes_after_synthesis(tmp_path):
    """Synthesis can read VHDL otherwise than simulation does, above all around a RAM."""
    ghdl = need("ghdl")
    generate(tmp_path, stim(WRITABLE, channel("sensor", 16), channel("actuator", 16)))
    netlist = run(ghdl, "--synth", "--std=08", *CORE, "stim_config.vhd", "-e", "stim_core",
                  cwd=tmp_path).stdout
    (tmp_path / "netlist.vhd").write_text(netlist)
    run(ghdl, "-a", "--std=08", HDL / "core/stim_types.vhd", HDL / "core/stim_dot2.vhd",
        "stim_config.vhd", HDL / "core/stim_sizes.vhd", "netlist.vhd",
        HDL / "core/stim_parallel.vhd", *BENCH, cwd=tmp_path)
    run_bench(tmp_path, "-gDCLK_KHZ=24000", "--ieee-asserts=disable")


def test_numbers_are_those_of_the_c_header():
    header = (SOURCE / "lib1451/include/lib1451/tii.h").read_text()
    in_c = dict(re.findall(r"IEEE1451_(\w+)(?: =)? (0x[0-9A-F]+|\d+)", header))
    package = (HDL / "core/stim_dot2.vhd").read_text()
    constants = re.findall(r'constant (\w+) *: \w+ := (\d+d"|x"|)([0-9A-F]+)"?;', package)
    assert len(constants) > 20
    for name, base, digits in constants:
        number = int(digits, 16 if base == 'x"' else 10)
        assert (1 << number if name.startswith("STATUS_") else number) == int(in_c[name], 0), name


def test_times_that_the_clock_cannot_keep_are_named(tmp_path):
    description = stim('<timing teds-hold-off="300 ns" handshake="2 us"/>', channel("sensor", 8))
    slow = simulate(tmp_path, description, 12_000, 24_000)
    assert "teds-hold-off time" in slow and "handshake time" not in slow
    assert "too short" not in simulate(tmp_path, description, 24_000, 24_000)


def test_package_holds_the_teds_that_bin_gives(tmp_path):
    generate(tmp_path, THERMOSTAT)
    teds("build", DEVICES / "thermostat.xml", "-o", tmp_path)
    package = (tmp_path / "stim_config.vhd").read_text()
    image = bytes.fromhex("".join(re.findall(r'x"(..)"', package)))
    rows = re.findall(r"channel => \d+, first => (\d+), size => ([1-9]\d*)", package)
    held = [image[int(first):][:int(size)] for first, size in rows]
    assert sorted(held) == sorted(path.read_bytes() for path in tmp_path.glob("*.bin"))


def test_names_become_legal_constants(tmp_path):
    names = ["inlet  pressure", "x := 1; end; -- é", "温度", "Fan", "fan!", "2_", "count"]
    generate(tmp_path, stim(*[channel("sensor", 8, name) for name in names]))
    package = (tmp_path / "stim_config.vhd").read_text(encoding="ascii")
    assert re.findall(r"constant CH_(\w+) : positive := (\d+)", package) == [
        ("INLET_PRESSURE", "1"), ("X_1_END", "2"), ("2", "6"), ("COUNT", "7")]
    run(need("ghdl"), "-a", "--std=08", HDL / "core/stim_types.vhd", "stim_config.vhd",
        cwd=tmp_path)


@pytest.mark.parametrize("part, named", [
    (channel("buffered-sensor", 8), "channel 2 is a buffered sensor"),
    (channel("sensor", 8, more=WRITABLE.replace("32", "70000")), "writable-length of 70000"),
])
def test_what_the_core_lacks_is_refused_by_name(part, named, tmp_path):
    done = generate(tmp_path / "out", stim(channel("sensor", 8), part), status=1)
    assert named in done.stderr
    assert not (tmp_path / "out").exists()
