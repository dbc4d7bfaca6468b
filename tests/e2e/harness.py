"""Where things are, and how the end-to-end tests run the built commands."""
import os
import re
import shutil
import socket
import subprocess
import time
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("BUILD_DIR", SOURCE / "build"))
DEVICES = SOURCE / "examples" / "devices"
TEDS = BUILD / "teds" / "teds"
NCAP = BUILD / "ncap" / "ncap"

# Only there to end a hang.
PATIENCE = float(os.environ.get("PATIENCE", 60))


def shared(path):
    """A file that other people published. It is not part of the project, so it may be absent."""
    found = SOURCE.parent / "shared" / path
    if not found.exists():
        pytest.skip(f"../shared/{path} is absent")
    return found


def need(tool, package=None):
    found = shutil.which(tool)
    if found is None:
        pytest.skip(f"{tool} is missing (Debian: {package or tool})")
    return found


def built_with(feature):
    """A mark that skips unless ncap has "MQTT" or "Modbus"."""
    left_out = re.search("^FEATURES_LEFT_OUT =(.*)", (BUILD / "Makefile").read_text(), re.M)
    return pytest.mark.skipif(feature in left_out[1], reason=f"ncap was built without {feature}")


def preloading(stand_in, **settings):
    """The environment in which a command meets a stand-in from tests/emulated/."""
    sanitizer = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
    return {**os.environ, "LD_PRELOAD": str(BUILD / "tests" / "emulated" / stand_in),
            "ASAN_OPTIONS": sanitizer, **{name: str(value) for name, value in settings.items()}}


def run(*command, status=0, **options):
    """Runs a command to its end and checks its exit status."""
    options.setdefault("timeout", PATIENCE)
    options.setdefault("encoding", "utf-8")
    done = subprocess.run([str(word) for word in command], capture_output=True, **options)
    assert done.returncode == status, f"{done.stdout}\n{done.stderr}"
    return done


def teds(*arguments, **options):
    return run(TEDS, *arguments, **options)


def ncap(*arguments, **options):
    return run(NCAP, *arguments, **options)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition):
    """Polls until the condition gives something true, and returns that."""
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.01)
    return result
