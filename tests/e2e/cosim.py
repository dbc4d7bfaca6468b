"""The VHDL core under GHDL, or the C core, as a process on a pins: socket.

    with cosim.rtl_stim(xml, tmp_path) as stim:
        ncap("read", stim.link)

Both have the transducers that stim-hdl/cosim/stim_cosim.vhd describes.
"""
import os
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from harness import BUILD, PATIENCE, SOURCE, TEDS, need, wait_for

HDL = SOURCE / "stim-hdl"


def make_command(target, folder, **variables):
    """For stim-hdl/Makefile, building in that folder. The flags of a `make check` stay out."""
    need("ghdl")
    settings = {"BUILD": folder, "TEDS": TEDS, **variables}
    return ["env", "MAKEFLAGS=", need("make"), "-s", "-C", str(HDL), target,
            *(f"{name}={value}" for name, value in settings.items() if value is not None)]


class Stim:
    def __init__(self, folder):
        self.path = folder / "s"
        self.link = f"pins:{self.path}"
        self.output = folder / "output"
        self.messages = folder / "messages"

    def applied(self):
        """The lines printed so far, such as "channel 2 = 0x01"."""
        return self.output.read_text().splitlines()


@contextmanager
def serving(command_for, ready="listening"):
    # A folder of its own, because a socket's path must be short.
    with tempfile.TemporaryDirectory() as folder:
        stim = Stim(Path(folder))
        with stim.output.open("w") as output, stim.messages.open("w") as messages:
            process = subprocess.Popen(command_for(stim.path), stdout=output, stderr=messages,
                                       env={**os.environ, "PINS_SOCKET": str(stim.path)})
        stim.process = process
        try:
            wait_for(lambda: process.poll() is not None or ready in stim.messages.read_text())
            assert process.poll() is None, "the STIM did not start"
            yield stim
            assert process.poll() is None, "the STIM ended by itself"
        finally:
            process.terminate()
            process.wait(PATIENCE)
            print(stim.messages.read_text(), *stim.applied()[-10:], sep="\n")


def rtl_stim(xml, folder, target="cosim", **variables):
    """With no XML, the target's own. RUN_FLAGS="-gNAME=VALUE" sets a generic."""
    return serving(lambda path: make_command(target, folder, XML=xml, SOCKET=path, **variables))


def c_stim(*xml):
    program = BUILD / "tests" / "e2e" / "c_stim"
    assert program.exists(), "`make check` builds it, and so does `make tests/e2e/c_stim`"
    return serving(lambda path: [program, *xml])
