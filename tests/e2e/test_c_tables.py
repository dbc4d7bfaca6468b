"""teds build --format c."""
import re

import pytest

from cross import AVR, AVR_CHIP, HOST, INCLUDE, M0, PROGRAMS, sources, tables
from harness import DEVICES, SOURCE, need, run, teds

THERMOSTAT = DEVICES / "thermostat.xml"
DESCRIPTIONS = [*sorted(DEVICES.glob("*.xml")), SOURCE / "tests/unit/every-type.xml"]


def constants(folder):
    return dict(re.findall(r"#define STIM_(\w+) (\d+)", (folder / "stim_tables.h").read_text()))


def variant(folder, old, new):
    text = THERMOSTAT.read_text()
    assert old in text
    (folder / "device.xml").write_text(text.replace(old, new, 1))
    return folder / "device.xml"


@pytest.mark.parametrize("description", DESCRIPTIONS, ids=lambda path: path.stem)
def test_every_example_compiles(description, tmp_path):
    source = tables(description, tmp_path)
    for target in HOST, M0, AVR:
        assert "stim_config" in target.symbols(target.compile([source], tmp_path))
    run(need("g++"), "-std=c++11", "-Wall", "-Wextra", "-Wpedantic", "-Werror", INCLUDE,
        "-fsyntax-only", "-xc++", source.with_suffix(".h"))


@pytest.mark.parametrize("target", [HOST, AVR], ids=lambda target: target.name)
def test_the_pins_give_the_teds_of_this_unit(target, tmp_path):
    image = target.link(tmp_path / "dump", f"-I{tmp_path}", PROGRAMS / "dump_teds.c",
                        tables(THERMOSTAT, tmp_path), *sources("stim"))
    if target is AVR:
        places = re.findall(r"(\w) stim_bytes_", AVR.tool("nm", image))
        assert set(places) == {"t"}, "the TEDS must be in program memory"
        done = run(need("simavr"), "-m", AVR_CHIP, "-f", 16000000, image)
    else:
        done = run(image)
    served = [bytes.fromhex("".join(re.findall(r"<(\w\w)>", part)))
              for part in (done.stdout + done.stderr).split("<teds>")[1:]]

    teds("build", THERMOSTAT, "-o", tmp_path, "--uuid", "fffefdfcfbfaf9f8f7f6", "--serial", "wxyz")
    files = list(tmp_path.glob("*.bin"))
    assert len(served) == len(files) > 0
    for file in files:
        index = constants(tmp_path)["TEDS_" + file.stem.upper().replace("-", "_")]
        assert served[int(index)] == file.read_bytes(), file.name


def test_two_stims_link_together(tmp_path):
    tables(THERMOSTAT, tmp_path)
    tables(DEVICES / "weather.xml", tmp_path, "--name", "roof")
    (tmp_path / "main.c").write_text(
        '#include "stim_tables.h"\n#include "roof_tables.h"\n'
        "int main(void) { return 10 * stim_config.channel_count + roof_config.channel_count; }\n")
    image = HOST.link(tmp_path / "both", *tmp_path.glob("*.c"), *sources("stim"))
    run(image, status=20 + (DEVICES / "weather.xml").read_text().count("<channel "))


@pytest.mark.parametrize("name, expected", [
    ("a */ b&#10;#error ??/", {"CH_A_B_ERROR": "1", "CH_FAN": "2"}),
    ("count", {"CH_COUNT": "1", "CH_FAN": "2"}),
    ("温度", {"CH_FAN": "2"}),
    ("Fan!", {}),
])
def test_names_stay_inside_identifiers(name, expected, tmp_path):
    source = tables(variant(tmp_path, '"temperature"', f'"{name}"'), tmp_path)
    HOST.compile([source], tmp_path)
    found = constants(tmp_path)
    assert {key: found[key] for key in found if key.startswith("CH_")} == expected


def test_writable_teds_have_their_capacity(tmp_path):
    tables(variant(tmp_path, "<timing ", '<keys end-user="1" writable-length="70000"/><timing '),
           tmp_path)
    found = constants(tmp_path)
    assert (found["WRITABLE_COUNT"], found["CAPACITY_END_USER"]) == ("1", "70000")
    with pytest.raises(AssertionError, match="too large for this target"):
        AVR.compile([tmp_path / "stim_tables.c"], tmp_path)


@pytest.mark.parametrize("form, name", [
    ("c", ""), ("c", "../up"), ("c", "9a"), ("c", "a" * 33), ("c", "ieee1451_stim"), ("bin", "a")])
def test_a_bad_name_is_refused(form, name, tmp_path):
    done = teds("build", THERMOSTAT, "--format", form, "--name", name, "-o", tmp_path, status=2)
    assert "--name" in done.stderr
    assert not list(tmp_path.iterdir())
