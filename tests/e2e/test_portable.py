"""The core on microcontrollers, and without autotools."""
import pytest

from cross import AVR, M0, sources, tables
from harness import SOURCE, TEDS, need, run

BLANK = SOURCE / "examples" / "firmware" / "blank"
HEAP = {"malloc", "calloc", "realloc", "free", "_malloc_r", "_sbrk", "sbrk"}


@pytest.fixture(scope="module", params=[M0, AVR], ids=lambda target: target.name)
def core(request, tmp_path_factory):
    target = request.param
    folder = tmp_path_factory.mktemp(target.name)
    return target, target.compile(sources("stim"), folder), target.compile(sources("ncap"), folder)


def test_the_list_holds_the_whole_core():
    present = {path for path in (SOURCE / "lib1451").rglob("*.c") if "adapters" not in path.parts}
    assert sorted(sources("stim") + sources("ncap")) == sorted(present)


def test_the_whole_core_links_with_no_heap(core, tmp_path):
    target, stim, ncap = core
    image = target.link_library(tmp_path / "core", stim + ncap, target.public(stim + ncap))
    linked = target.symbols([image])
    assert "ieee1451_driver_open" in linked
    assert not linked & HEAP
    assert not target.symbols([image], "--undefined-only")


def test_the_core_has_no_variables(core):
    target, stim, ncap = core
    for file in stim + ncap:
        assert target.sizes(file)[1:] == [0, 0], file.name


def test_a_stim_needs_only_its_own_side(core):
    target, stim, _ = core
    outside = target.symbols(stim, "--undefined-only") - target.symbols(stim, "--defined-only")
    helpers = ("__gnu_thumb1_case_", "__tablejump", "__do_copy_data")
    assert {name for name in outside if not name.startswith(helpers)} == set()


def test_the_blank_port_links(core, tmp_path):
    target, stim, _ = core
    objects = target.compile([tables(BLANK / "device.xml", tmp_path), BLANK / "main.c"], tmp_path,
                             f"-I{tmp_path}")
    image = target.link_library(tmp_path / "blank", objects + stim, {"main"})
    assert "ieee1451_stim_complete" in target.symbols([image])


def test_cmake_builds_the_blank_port_and_the_ncap_side(tmp_path):
    run(need("cmake"), "-S", BLANK, "-B", tmp_path, f"-DTEDS={TEDS}")
    run("cmake", "--build", tmp_path, "--target", "blank", "lib1451_ncap")
    assert "ieee1451_stim_pins" in run("nm", tmp_path / "blank").stdout
    members = run("ar", "t", tmp_path / "lib1451" / "liblib1451_ncap.a").stdout.split()
    assert sorted(members) == sorted(f"{path.name}.o" for path in sources("ncap"))
