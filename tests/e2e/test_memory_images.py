"""teds build --format hex, ihex and mif hold the bytes that bin does."""
import random
import re

import pytest

from harness import DEVICES, need, run, teds


def read_hex(path):
    return bytes(int(line, 16) for line in path.read_text().splitlines())


def read_ihex(path):
    binary = path.parent.parent / "objcopy.bin"
    run(need("objcopy", "binutils"), "-I", "ihex", "-O", "binary", path, binary)
    return binary.read_bytes()


def read_mif(path):
    header, content = path.read_text().split("CONTENT BEGIN\n")
    rows = re.findall(r"(\w+) : (\w+);", content)
    assert dict(re.findall(r"(\w+) = (\w+);", header)) == {
        "WIDTH": "8", "DEPTH": str(len(rows)), "ADDRESS_RADIX": "HEX", "DATA_RADIX": "HEX"}
    assert [int(address, 16) for address, _ in rows] == list(range(len(rows)))
    assert content.endswith("END;\n")
    return bytes(int(byte, 16) for _, byte in rows)


READERS = {"hex": read_hex, "ihex": read_ihex, "mif": read_mif}


def assert_same_as_binary(xml, form, folder):
    teds("build", xml, "-o", folder / "bin")
    teds("build", xml, "-o", folder / form, "--format", form)
    assert ({path.name: READERS[form](path) for path in (folder / form).iterdir()}
            == {f"{path.stem}.{form}": path.read_bytes() for path in (folder / "bin").iterdir()})


@pytest.mark.parametrize("form", READERS)
def test_every_teds_gets_a_file(tmp_path, form):
    assert_same_as_binary(DEVICES / "pressure.xml", form, tmp_path)


@pytest.mark.parametrize("form", READERS)
def test_a_teds_may_pass_64_kib(tmp_path, form):
    xml = tmp_path / "large.xml"
    xml.write_text(f"""<stim><end-user>{random.Random(1).randbytes(70000).hex()}</end-user>
        <channel type="sensor"><data bits="8"/></channel></stim>""")
    assert_same_as_binary(xml, form, tmp_path)


def test_only_stale_files_of_the_same_format_go(tmp_path):
    teds("build", DEVICES / "thermostat.xml", "-o", tmp_path)
    teds("build", DEVICES / "thermostat.xml", "-o", tmp_path, "--format", "mif")
    teds("build", DEVICES / "potentiometer.xml", "-o", tmp_path, "--format", "mif")
    assert [path.name for path in tmp_path.glob("channel-2.*")] == ["channel-2.bin"]


@pytest.mark.parametrize("example, option, what", [
    ("devices/thermostat.xml", "--format=hex", "format"),
    ("devices/thermostat.xml", "--standard=1451.0-2007", "standard"),
    ("teds4/load-cell.xml", "--container=ted", "format"),
])
def test_check_fails_a_folder_of_two_builds(tmp_path, example, option, what):
    teds("build", DEVICES.parent / example, "-o", tmp_path, option)
    teds("check", tmp_path)
    teds("build", DEVICES.parent / example, "-o", tmp_path)
    assert f"of another {what}" in teds("check", tmp_path, status=1).stderr


def test_teds_show_reads_hex_back(tmp_path):
    for form in "bin", "hex":
        teds("build", DEVICES / "thermostat.xml", "-o", tmp_path / form, "--format", form)
    assert (teds("show", "--xml", tmp_path / "hex").stdout
            == teds("show", "--xml", tmp_path / "bin").stdout)
