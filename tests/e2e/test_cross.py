"""The codecs' and the STIM core's fixed-byte suites, on other processors under qemu-user."""
import re

import pytest

from harness import SOURCE, need, run

TARGETS = {
    "powerpc-linux-gnu": ("qemu-ppc", "32-bit big-endian"),
    "arm-linux-gnueabihf": ("qemu-arm", "32-bit little-endian"),
}
FLAGS = ["-std=c11", "-O1", f"-I{SOURCE}/tests/cross", f"-I{SOURCE}", f"-I{SOURCE}/lib1451/include"]
SUITES = {"test_teds2": [], "test_correction": [], "test_stim": ["stim_bench"]}


@pytest.fixture(scope="module", params=TARGETS)
def target(request, tmp_path_factory):
    """The compiler, the core's objects, the emulator, and what the target should prove to be."""
    emulator, nature = TARGETS[request.param]
    compiler = need(f"{request.param}-gcc", f"gcc-{request.param}")
    folder = tmp_path_factory.mktemp(request.param)
    core = [file for part in ("base", "teds", "tii", "stim")
            for file in (SOURCE / "lib1451" / part).glob("*.c")]
    run(compiler, *FLAGS, "-c", *core, cwd=folder)
    return compiler, sorted(folder.glob("*.o")), need(emulator, "qemu-user"), nature


@pytest.mark.parametrize("suite", SUITES)
def test_the_suite_holds(target, suite, tmp_path):
    compiler, objects, emulator, nature = target
    sources = [SOURCE / "tests" / "unit" / f"{name}.c"
               for name in (suite, "random", *SUITES[suite])]
    run(compiler, *FLAGS, "-static", "-o", tmp_path / suite, *sources,
        SOURCE / "tests" / "cross" / "main.c", *objects, "-lm")
    assert re.fullmatch(rf"1\.\.1\nok 1 - [1-9]\d* cases held on a {nature} target\n",
                        run(emulator, tmp_path / suite).stdout)
