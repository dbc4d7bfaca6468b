"""The ARM programs of examples/firmware/microbit, under QEMU, by the README's make targets."""
import json
import socket
import subprocess
from contextlib import contextmanager

import pytest

import cosim
from harness import PATIENCE, SOURCE, TEDS, ncap, need, run, teds, wait_for

EXAMPLE = SOURCE / "examples" / "firmware" / "microbit"
XML = EXAMPLE / "thermostat.xml"
END_USER, READ_END_USER, READ_STATUS = 96, 224, 130


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    need("arm-none-eabi-gcc", "gcc-arm-none-eabi")
    need("qemu-system-arm")
    folder = tmp_path_factory.mktemp("microbit")
    run(*make(folder, "-j2", "hex", folder / "thermostat-qemu.elf", folder / "ncap-qemu.elf"))
    return folder


def make(folder, *words):
    return ["env", "MAKEFLAGS=", need("make"), "-s", "-C", EXAMPLE, "CI=true", f"BUILD={folder}",
            f"TEDS={TEDS}", *words]


def thermostat(built, temperature):
    def command(path):
        return make(built, "run", f"SOCKET={path}", f"TEMPERATURE={temperature}",
                    f"QEMU_FLAGS=-qmp unix:{path}.qmp,server=on,wait=off")

    return cosim.serving(command, ready="fan off")


def fan(stim):
    return stim.messages.read_text().splitlines()


def reset(stim):
    starts = fan(stim).count("fan off")
    with socket.socket(socket.AF_UNIX) as monitor:
        monitor.connect(f"{stim.path}.qmp")
        monitor.sendall(b'{"execute": "qmp_capabilities"} {"execute": "system_reset"}\n')
        wait_for(lambda: fan(stim).count("fan off") > starts)


def kelvin(stim):
    return json.loads(ncap("read", stim.link, "temperature", "--json").stdout)["value"]


def raw(stim, *words):
    return bytes.fromhex(ncap("raw", stim.link, *words).stdout)


@contextmanager
def bare_metal_ncap(built, stim, log):
    with log.open("w") as output:
        process = subprocess.Popen(make(built, "run-ncap", f"SOCKET={stim.path}"), stderr=output)
    try:
        yield
    finally:
        process.terminate()
        process.wait(PATIENCE)


def test_the_thermostat_passes_the_check(built):
    with thermostat(built, 23.5) as stim:
        report = ncap("check", stim.link, "--actuators", "--writable-teds").stdout
        assert "0 failed, 0 skipped" in report


def test_it_gives_the_temperature_and_moves_the_fan(built):
    with thermostat(built, 681.25) as stim:
        assert kelvin(stim) == pytest.approx(954.4, abs=0.001)
        ncap("write", stim.link, "fan", "12")
        ncap("write", stim.link, "fan", "0")
        assert fan(stim) == ["fan off", "fan on", "fan off"]


def test_an_open_thermocouple_gives_no_value(built):
    with thermostat(built, "open") as stim:
        assert "after NTRIG fell" in ncap("read", stim.link, status=1).stderr
        assert raw(stim, READ_STATUS, 1)[1] & 0x80


def test_a_new_calibration_outlasts_a_reset_and_serves_the_bare_metal_ncap(built, tmp_path):
    doubled = tmp_path / "doubled.xml"
    doubled.write_text(XML.read_text().replace('value="1023.75"', 'value="2047.5"'))
    teds("build", doubled, "-o", tmp_path / "teds")
    log = tmp_path / "log"
    with thermostat(built, 23.5) as stim:
        ncap("teds", stim.link, "--write", tmp_path / "teds" / "calibration-1.bin")
        reset(stim)
        with bare_metal_ncap(built, stim, log):
            wait_for(lambda: "\n" in log.read_text())
            assert log.read_text().splitlines()[0] == "channel 1: 320.150 K, good"


def end_user_teds(text):
    body = (len(text) + 2).to_bytes(4, "big") + text
    return body + (0xFFFF - sum(body)).to_bytes(2, "big")


def test_a_torn_or_bad_write_leaves_the_old_teds(built):
    first, second, third = map(end_user_teds, [b"Boiler", b"Kiln 2, top", b"Oven"])
    with thermostat(built, 23.5) as stim:
        for sent in [first, second, third[:-3], third[:-1] + b"\0"]:
            raw(stim, END_USER, 0, *sent.hex(" ").split())
        assert raw(stim, READ_END_USER, 0, "--count", len(second)) == second


def test_lost_power_leaves_a_whole_teds(tmp_path):
    program = tmp_path / "power_cut"
    run(need("gcc"), "-std=c11", f"-I{SOURCE}", f"-I{SOURCE}/lib1451/include", "-o", program,
        SOURCE / "tests" / "e2e" / "power_cut.c", EXAMPLE / "teds_store.c")
    assert int(run(program).stdout) > 200


@pytest.mark.parametrize("name", ["thermostat", "ncap"])
def test_the_boards_image_starts_with_a_stack_and_has_no_heap(built, name):
    assert (built / f"{name}.hex").read_text().startswith(":1000000000400020")
    symbols = run("arm-none-eabi-nm", built / f"{name}.elf").stdout
    assert "tii_pins" in symbols and "malloc" not in symbols and "sbrk" not in symbols
