"""The example applications: on the virtual clock, and as separate servers on the real one."""
import re
import shutil

import pytest

from harness import PATIENCE, SOURCE, built_with, free_port, ncap, wait_for
from serving import Server

EXAMPLES = SOURCE / "examples"


def copy_example(name, folder, *changes):
    """Each change is a file's name, a text in it, and what replaces that."""
    for file in (EXAMPLES / name).iterdir():
        # Without its mode: `make distcheck` makes the source read-only.
        shutil.copyfile(file, folder / file.name)
    for file, old, new in changes:
        text = (folder / file).read_text()
        assert old in text
        (folder / file).write_text(text.replace(old, str(new)))


def value(server, tag):
    return (server.get(f"objects/{tag}")["sample"] or {}).get("value")


def write(server, tag, number):
    reply = server.request("POST", f"objects/{tag}/Write", {"arguments": [number]})
    assert reply.status == 200, reply.body


@pytest.mark.parametrize("name, count", [
    ("lift", 8), ("rooms", 8), ("petri", 9), pytest.param("valve", 10, marks=built_with("Modbus")),
])
def test_the_example_passes(name, count):
    assert ncap("test", EXAMPLES / name).stdout.endswith(f"{count} passed, 0 failed\n")


@built_with("Modbus")
def test_virtual_runs_repeat():
    runs = [ncap("test", EXAMPLES / "valve", "--only", "Each").stdout for _ in range(3)]
    assert "2 passed" in runs[0] and runs[0] == runs[1] == runs[2]


@built_with("Modbus")
@pytest.mark.parametrize("old, new, failing", [
    ("io/remote and not maintenance", "io/remote", ["7"]),
    ('"close-timeout" to="closing"', '"close-timeout" to="0"', ["4"]),
])
def test_a_planted_mistake_fails_the_right_test(tmp_path, old, new, failing):
    copy_example("valve", tmp_path, ("valve.xml", old, new))
    text = ncap("test", tmp_path, status=1).stdout
    assert re.findall(r"^ +FAIL +(\d+):", text, re.MULTILINE) == failing, text


@built_with("Modbus")
def test_the_valve_passes_as_another_process_over_modbus_tcp(tmp_path):
    modbus = free_port()
    copy_example("valve", tmp_path, ("valve.xml", 'initial="15 s"', 'initial="1 s"'))
    with Server("--site", tmp_path / "valve.xml", "--modbus", f"127.0.0.1:{modbus}") as valve:
        copy_example("valve", tmp_path, ("rig.xml", "1502", modbus),
                     ("cable.xml", "1452", valve.port),
                     ("short.setup", "site valve valve.xml", ""),
                     ("short.setup", "set valve/logic/timeout = timeout", "wait 1 ms"))
        text = ncap("test", tmp_path, "--setup", tmp_path / "short.setup",
                    timeout=3 * PATIENCE).stdout
    assert text.endswith("10 passed, 0 failed\n")


def test_a_room_acts_alone_once_its_supervisor_is_killed(tmp_path):
    copy_example("rooms", tmp_path, ("room.xml", 'timeout="5 s"', 'timeout="2 s"'))
    with Server("--site", tmp_path / "room.xml") as room:
        copy_example("rooms", tmp_path, ("building.xml", "1452", room.port),
                     ("building.xml", '<peer name="room2" url="http://127.0.0.1:1453"/>', ""),
                     ("building.xml", 'beat"/>', 'beat" every="0.1 s"/>'))
        building = Server("--site", tmp_path / "building.xml", "--state", tmp_path / "state")
        try:
            wait_for(lambda: value(room, "supervisor/beat") is not None
                     and value(room, "supervisor/alone") == 0)
            write(room, "ncap:sim/panel/smoke", 1)
            write(room, "ncap:sim/panel/temperature", 273.15 + 55)
            wait_for(lambda: b"Fire in room 1" in building.request("GET", "alarms").body)
            assert value(room, "panel/sprinkler") == 0
        finally:
            building.process.kill()
            building.stop()
        wait_for(lambda: value(room, "panel/sprinkler") == 1)
        assert value(room, "supervisor/alone") == 1
        assert "room/setpoint" in room.log() and "supervisor/beat" not in room.log()
