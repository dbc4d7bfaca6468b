"""The libraries' public surface: what they export, and that it stays compatible."""
import os
import re
import runpy
import shutil
from types import SimpleNamespace

import pytest

from cross import WARNINGS
from harness import BUILD, SOURCE, need, run

abi = SimpleNamespace(**runpy.run_path(str(SOURCE / "tests" / "abi" / "abi.py")))
HEADERS = sorted(abi.INCLUDE.rglob("*.h"))

C = ["gcc", "-xc", "-std=c11", *WARNINGS]
CXX = ["g++", "-xc++", "-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Wconversion", "-Wundef",
       "-Wold-style-cast", "-Werror"]


@pytest.fixture(scope="module")
def libraries():
    return abi.build(BUILD / "abi")


def symbols(file, *options):
    listing = run("nm", "--portability", "--defined-only", "--extern-only", *options, file).stdout
    return {line.split()[0] for line in listing.splitlines() if " " in line}


def code_of(header):
    return re.sub(r"(?s)/\*.*?\*/", "", header.read_text())


def declared(headers):
    code = "".join(map(code_of, headers))
    return set(re.findall(r"(?m)^(?!static|#| )(?:[^(\n]*[ *])?(\w+)\(", code) +
               re.findall(r"(?m)^extern .* (\w+);", code))


def test_the_libraries_are_compatible_with_the_baseline(libraries):
    need("abidw", "abigail-tools")
    try:
        breaks = abi.compare(libraries, abi.INCLUDE, abi.BASELINE)
    except abi.OtherArchitecture as reason:
        pytest.skip(str(reason))
    assert not breaks, "\n".join(breaks)


def test_the_exports_are_what_the_headers_declare(libraries):
    adapters = {abi.INCLUDE / "lib1451" / "adapters.h"}
    assert symbols(libraries["lib1451-adapters"], "--dynamic") == declared(adapters)
    assert symbols(libraries["lib1451"], "--dynamic") == declared({*HEADERS} - adapters)


def test_a_program_meets_no_name_without_a_prefix():
    code = "".join(map(code_of, HEADERS))
    names = {*re.findall(r"(?:#define|struct|union|enum) (\w+)", code),
             *re.findall(r"(?m)^    ([A-Z]\w+)", code)}
    for name, place in abi.LIBRARIES.items():
        names |= symbols(BUILD / place / f"{name}.a")
    assert {"IEEE1451_OK", "ieee1451_bytes", "lib1451_monotonic_ns"} < names
    assert not {name for name in names if not name.lower().startswith(("ieee1451_", "lib1451_"))}


@pytest.mark.parametrize("compiler", [C, [*CXX, "-std=c++11"], [*CXX, "-std=c++20"]],
                         ids=["c11", "c++11", "c++20"])
def test_each_header_compiles_alone(compiler, tmp_path):
    for header in HEADERS:
        (tmp_path / header.stem).write_text(f"#include <lib1451/{header.name}>\n" * 2)
    run(need(compiler[0]), *compiler[1:], f"-I{abi.INCLUDE}", "-fsyntax-only", *tmp_path.iterdir())


def test_cxx_links_and_finds_the_version_of_the_package(libraries, tmp_path):
    library = libraries["lib1451"]
    program = abi.including(abi.INCLUDE) + """#include <cstdio>
        int main()
        {
            std::printf("%d.%d.%d", IEEE1451_VERSION_MAJOR, IEEE1451_VERSION_MINOR,
                        IEEE1451_VERSION_PATCH);
            return ieee1451_version() != IEEE1451_VERSION;
        }"""
    run(need("g++"), f"-I{abi.INCLUDE}", "-xc++", "-", f"-L{library.parent}", "-l1451",
        f"-Wl,-rpath,{library.parent}", "-o", tmp_path / "version", input=program)
    package = run("pkg-config", "--modversion", library.parents[1] / "lib1451.pc").stdout
    assert run(tmp_path / "version").stdout == package.strip()


@pytest.mark.parametrize("name", abi.LIBRARIES)
def test_pkg_config_names_all_that_an_archive_needs(name, tmp_path):
    folders = [BUILD / place for place in abi.LIBRARIES.values()]
    path = {"PKG_CONFIG_PATH": ":".join(str(folder.parent) for folder in folders)}
    flags = run("pkg-config", "--static", "--libs-only-l", "--libs-only-other", name,
                env={**os.environ, **path}).stdout.split()
    # Only our own libraries are archives here, so libusb brings udev along by itself.
    flags = [flag for flag in flags if flag != "-ludev"]
    # Beside a shared library, the linker would pass an archive over.
    for library, place in abi.LIBRARIES.items():
        shutil.copy(BUILD / place / f"{library}.a", tmp_path)
    roots = [f"-Wl,-u,{root}" for root in symbols(tmp_path / f"{name}.a")]
    run("gcc", "-xc", "-", *roots, f"-L{tmp_path}", *flags,
        "-o", tmp_path / "program", input="int main(void) { return 0; }")
    assert "ieee1451_link_init" in symbols(tmp_path / "program")


SMALL_HEADER = """
#define IEEE1451_LIMIT 6
enum ieee1451_mode { IEEE1451_SLOW, IEEE1451_FAST };
struct ieee1451_thing { int first; int second; long long reserved[2]; };
int ieee1451_use(struct ieee1451_thing *thing, int times);
"""
SMALL_SOURCE = """
#include <small.h>
int ieee1451_use(struct ieee1451_thing *thing, int times) { return thing != 0 && times; }
"""


def small_library(folder, old="", new=""):
    assert old in SMALL_HEADER + SMALL_SOURCE
    (folder / "include").mkdir(parents=True)
    (folder / "include" / "small.h").write_text(SMALL_HEADER.replace(old, new))
    (folder / "small.c").write_text(SMALL_SOURCE.replace(old, new))
    run("gcc", "-g", "-shared", "-fPIC", f"-I{folder}/include", folder / "small.c",
        "-o", folder / "small.so")
    return {"small": folder / "small.so"}, folder / "include"


@pytest.fixture(scope="module")
def small_baseline(tmp_path_factory):
    need("abidw", "abigail-tools")
    folder = tmp_path_factory.mktemp("baseline")
    abi.record(*small_library(folder), folder)
    return folder


@pytest.mark.parametrize("old, new, complaint", [
    ("FAST }", "FAST, IEEE1451_FASTER }", None),
    ("times; }", "times; } int ieee1451_more(void) { return 1; }", None),
    ("long long reserved[2]", "void *third; long long reserved[1]", None),
    ("long long reserved[2]", "void *third; long long reserved[2]", "type size changed"),
    ("int first; int second", "int second; int first", "offset changed"),
    ("int second", "int other", "ieee1451_thing.second"),
    ("int times", "long long times", "parameter 2"),
    ("ieee1451_use", "ieee1451_employ", "Removed function"),
    ("LIMIT 6", "LIMIT 7", "IEEE1451_LIMIT 6"),
    ("SLOW,", "SLOW, IEEE1451_MIDDLING,", "IEEE1451_FAST 1"),
])
def test_the_comparison_tells_growth_from_breakage(small_baseline, tmp_path, old, new, complaint):
    report = "".join(abi.compare(*small_library(tmp_path, old, new), small_baseline))
    assert complaint in report if complaint else report == ""


def test_another_architecture_is_not_compared(small_baseline):
    recorded = (small_baseline / "small.abi").read_text()
    with pytest.raises(abi.OtherArchitecture, match="this is other-elf"):
        abi.library_breaks(recorded, recorded.replace("architecture='", "architecture='other-"))
