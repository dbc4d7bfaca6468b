"""What release 1 wrote, in tests/compatibility/1, still opens whole, and a newer file does not.

Those samples never change. If a test here fails, it is the product that is to be mended.
"""
import contextlib
import json
import re
import sqlite3
import struct

import pytest

from brokers import Mosquitto
from harness import built_with, ncap, teds, wait_for
from sockets import Socket, decode
from surface import SAMPLES, TOKEN, Keeper, answers, members, surface, unpacked

pytestmark = [built_with("MQTT"), built_with("Modbus")]

BUILT = json.loads((SAMPLES / "descriptions" / "built.json").read_text())
ANSWERED = json.loads((SAMPLES / "site" / "answers.json").read_text())
JSON_TYPES = {"object": dict, "array": list, "string": str, "boolean": bool, "integer": int,
              "number": (int, float)}


@pytest.fixture(name="broker", scope="module")
def shared_broker(tmp_path_factory):
    with Mosquitto(tmp_path_factory.mktemp("broker")) as started:
        yield started


@pytest.fixture(name="server", scope="module")
def sample_server(tmp_path_factory, broker):
    with unpacked(tmp_path_factory.mktemp("samples"), broker) as site, \
            Keeper("--site", site) as started:
        yield started


@pytest.fixture(name="site")
def fresh_site(tmp_path, broker):
    with unpacked(tmp_path, broker) as path:
        path.write_text(re.sub("<mqtt.*</mqtt>", "", path.read_text(), flags=re.S))
        yield path


def holds(new, old):
    """Whether all of the old is there. An object may have gained members, and a list items."""
    if isinstance(old, dict):
        return all(name in new and holds(new[name], old[name]) for name in old)
    if isinstance(old, list):
        return len(new) >= len(old) and all(map(holds, new, old))
    return new == old


@pytest.mark.parametrize("arguments", BUILT)
def test_a_description_builds_the_same_bytes_and_they_still_open(arguments, tmp_path):
    teds("build", *arguments.split(), "-o", tmp_path / "first", cwd=SAMPLES / "descriptions")
    built = {path.name: path.read_bytes().hex() for path in (tmp_path / "first").iterdir()}
    assert built == BUILT[arguments]
    (tmp_path / "shown.xml").write_text(teds("show", "--xml", tmp_path / "first").stdout)
    teds("build", tmp_path / "shown.xml", "-o", tmp_path / "second")
    teds("diff", tmp_path / "first", tmp_path / "second")


def test_a_scenario_still_passes():
    assert "2 passed, 0 failed" in ncap("test", SAMPLES / "scenario").stdout


@pytest.mark.parametrize("path", ANSWERED)
def test_the_state_folder_opens_whole(server, path):
    assert holds(server.get(path), ANSWERED[path]), server.get(path)


def test_the_installed_net_runs(server):
    wait_for(lambda: server.get("nets/keeper")["transitions"][0]["fired"])
    assert [place["marking"] for place in server.get("nets/keeper")["places"]] == [0, 2, 1]


def test_modbus_knows_its_stim_and_no_other(site):
    swapped = "its addresses belong to"
    with Keeper("--site", site) as server:
        assert server.get("stims/lab")["present"]
    assert swapped not in server.log()
    module = site.parent.parent / "descriptions" / "module.xml"
    module.write_text(module.read_text().replace('"knock"', '"tap"'))
    with Keeper("--site", site) as server:
        wait_for(lambda: swapped in server.log())


def test_a_read_only_token_still_only_reads(server):
    with Socket(server, "?token=sample-read-token") as client:
        assert client.ask(path="/api/v1/access")["body"] == {"write": False}


def test_the_binary_form_differs_only_in_sequence_and_time(server):
    old = bytes.fromhex((SAMPLES / "samples.hex").read_text())
    with Socket(server, f"?token={TOKEN}") as client:
        client.subscribe("lab/hum", rate=100, format="binary")
        while (received := client.wire.recv_data())[0] != 2:
            pass
    new = received[1]
    first, now = decode(old)["samples"][0], decode(new)["samples"][0]
    assert (first["tag"], first["values"]) == ("lab/hum", (1.5, 1.5, 1.5))
    run_seq, sample_time = 16, 24 + len("lab/hum") + 4
    expected = bytearray(old)
    struct.pack_into("<Q", expected, run_seq, now["seq"])
    struct.pack_into("<q", expected, sample_time, now["time"])
    assert new.startswith(expected)


def test_retained_alarms_are_still_read_and_newer_ones_are_named(server, broker):
    old = {**json.loads((SAMPLES / "alarms.json").read_text()), "ncap": "0x" + "1" * 32}
    broker.publish("ncap/alarms/works/newer", json.dumps({**old, "version": 2}).encode())
    broker.publish("ncap/alarms/works/older", json.dumps(old).encode())
    listed = wait_for(lambda: [each for each in server.get("fleet")["ncaps"]
                               if each["path"] in ("works/older", "works/newer")])
    assert holds(listed, [{"path": "works/older", "alarms": old["alarms"]}])
    assert "works/newer: these alarms are of version 2" in server.log()
    new = json.loads(broker.retained("ncap/alarms/works/sample"))
    assert set(members(old)) <= set(members(new))


def test_nothing_recorded_has_gone(server):
    recorded = set((SAMPLES / "surface.txt").read_text().splitlines())
    assert recorded and sorted(recorded - surface(server)) == []


def flattened(schema, document):
    if "$ref" in schema:
        return flattened(document["components"]["schemas"][schema["$ref"].split("/")[-1]], document)
    parts = [flattened(part, document) for part in schema.get("allOf", [])]
    named = {name: inner for part in (*parts, schema)
             for name, inner in part.get("properties", {}).items()}
    return {**(parts[0] if parts else {}), **schema, "properties": named}


def misfits(value, schema, document, place):
    """Where a value is not as described. An object without `properties` may hold anything."""
    schema = flattened(schema, document)
    if value is None:
        if "type" in schema and not schema.get("nullable"):
            yield f"{place} is null"
    elif not isinstance(value, JSON_TYPES.get(schema.get("type"), object)) or \
            value not in schema.get("enum", [value]):
        yield f"{place} is {value!r}"
    elif isinstance(value, list):
        for item in value:
            yield from misfits(item, schema.get("items", {}), document, f"{place}[]")
    elif isinstance(value, dict) and schema["properties"]:
        yield from (f"{place} lacks {name}" for name in set(schema.get("required", [])) - {*value})
        yield from (f"{place}.{name} is not described"
                    for name in value.keys() - schema["properties"])
        for name in value.keys() & schema["properties"]:
            yield from misfits(value[name], schema["properties"][name], document, f"{place}.{name}")


def test_answers_are_as_openapi_describes_them(server):
    document = server.get("openapi.json")
    found = set()
    for method, route, answer in answers(server):
        content = document["paths"][route][method.lower()]["responses"]["200"]["content"]
        found |= {*misfits(answer, content["application/json"]["schema"], document, f"{route} ")}
    assert sorted(found) == []


@pytest.mark.parametrize("method, path, body", [
    ("GET", "stims/lab/channels/heat/value?max-age=1", None),
    ("PUT", "nets/other?strat=false", (SAMPLES / "site" / "net.pnml").read_bytes()),
    ("PUT", "nets/keeper/inputs/heat", {"value": 20, "unit": "degC"}),
    ("POST", "stims/lab/raw", {"function": 130, "channel": 0, "count": 2, "twice": True}),
], ids=["max_age", "start", "force", "raw"])
def test_a_word_that_a_later_release_might_know_is_refused(server, method, path, body):
    assert server.request(method, path, body).error["code"] == "bad_argument"
    assert server.request("GET", "site?_=1").status == 200


def make_newer(path):
    if path.suffix == ".sqlite":
        with contextlib.closing(sqlite3.connect(path)) as database:
            database.executescript("PRAGMA synchronous = OFF; PRAGMA user_version = 2")
    else:
        path.write_text(re.sub(r'(version="|^(?:ncap-\S+|version) )1(?![.\d])(")?',
                               lambda found: found[1] + ('2" novelty="1"' if found[2] else "2"),
                               path.read_text(), count=1))
    return path.read_bytes()


@pytest.mark.parametrize("name", [
    "descriptions/module.xml", "descriptions/tuples.xml", "descriptions/bridge.xml",
    "scenario/sample.test", "site/site.xml", "site/net.pnml", "site/tokens",
    "site/state/history.sqlite", "site/state/journal.sqlite", "site/state/modbus-stims"])
def test_a_newer_file_is_refused_by_name_and_left_alone(site, name, tmp_path):
    path = tmp_path / name
    newer = make_newer(path)
    if name.startswith("descriptions"):
        said = teds("build", path, "-o", tmp_path / "built", status=1).stderr
    elif name.startswith("scenario"):
        said = ncap("test", path, status=1).stderr
    else:
        said = ncap("serve", "--site", site, "--listen", "127.0.0.1:0", status=1).stderr
    assert re.search(f"{path.name}.* of version 2; this release reads version 1", said), said
    assert path.read_bytes() == newer


def test_a_newer_installed_net_is_named_and_kept(site):
    path = site.parent / "state" / "nets" / "keeper.net"
    newer = make_newer(path)
    with Keeper("--site", site) as server:
        problem = server.get("nets/keeper")["problem"]
    assert "keeper.net: this installed net is of version 2" in problem
    assert path.read_bytes() == newer
