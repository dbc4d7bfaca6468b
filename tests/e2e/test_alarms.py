"""The log and alarms, over HTTP, the commands, MQTT and the fleet."""
import contextlib
import csv
import json
import sqlite3

import pytest

from brokers import Mosquitto
from harness import built_with, ncap, need, run, wait_for
from serving import Server, sim

WRITER = {"Authorization": "Bearer " + "w" * 16}
READER = {"Authorization": "Bearer " + "r" * 16}
AWKWARD = '=1+1, "\x1b[2J"'


@pytest.fixture
def state(tmp_path):
    """A state folder of version 1, with 1200 entries, and alarms 1 and 2."""
    with contextlib.closing(sqlite3.connect(tmp_path / "journal.sqlite")) as database:
        database.executescript("""
            PRAGMA synchronous = OFF; PRAGMA application_id = 825505098; PRAGMA user_version = 1;
            CREATE TABLE entries (id INTEGER PRIMARY KEY, time, source, message, kind, alarm, who);
            CREATE TABLE alarms (id INTEGER PRIMARY KEY, time, source, message, count, last_time);
            INSERT INTO alarms VALUES (1, 0, 'lift', 'trapped', 3, 0),
                                      (2, 0, 'pit', 'wet', 1, 0);""")
        database.executemany("INSERT INTO entries VALUES (?, 0, 'lift', ?, 'event', NULL, NULL)",
                             [(number, AWKWARD) for number in range(1, 1201)])
        database.commit()
    return tmp_path


def ids(items):
    return [each["id"] for each in items]


def test_an_acknowledgement_needs_rights_and_outlives_a_kill(state):
    (state / "tokens").write_text(
        f"ncap-tokens 1\nread-write ada {'w' * 16}\nread-only bob {'r' * 16}\n")
    server = Server(sim("thermostat"), "--state", state, "--tokens", state / "tokens")
    try:
        assert server.request("POST", "alarms/1/acknowledge", headers=READER).status == 403
        assert server.request("POST", "alarms/1x/acknowledge", headers=WRITER).status == 404
        answer = server.request("POST", "alarms/1/acknowledge", headers=WRITER).json
    finally:
        server.process.kill()
        server.stop()
    assert (answer["by"], answer["alarm"], answer["stored"]) == ("ada at 127.0.0.1", 1, True)
    with Server(sim("thermostat"), "--state", state) as server:
        assert answer in server.get("log")["entries"]
        assert ncap("alarms", server.url).stdout == "2\t1970-01-01T00:00:00.000000Z\tpit\twet\n"
        assert server.metrics()["ncap_alarms"] == 1
        done = ncap("alarms", server.url, "--acknowledge", 2, "--json")
        assert json.loads(done.stdout)["by"] == "anonymous at 127.0.0.1"
        assert server.get("alarms")["alarms"] == []


def test_the_log_is_paged_and_its_text_stays_text(state):
    with Server(sim("thermostat"), "--state", state) as server:
        wait_for(lambda: "is present" in server.get("log?limit=1")["entries"][0]["message"])
        assert ids(server.get("log?after=5&limit=2")["entries"]) == [6, 7]
        assert ids(server.get("log?before=5&limit=2")["entries"]) == [3, 4]
        assert [server.get(f"log?before={end}&limit=2")["more"] for end in (3, 4)] == [False, True]
        assert server.get("log?after=9&before=3")["entries"] == []
        for query in ("after=-1", "limit=0", "limit=1001", "before=", "format=xml"):
            assert server.request("GET", f"log?{query}").status == 400
        table = server.request("GET", "log?before=2&format=csv").body.decode()
        row, = csv.DictReader(table.splitlines())
        assert (row["message"], row["stored"]) == ("'=1+1, \"\\x1b[2J\"", "true")
        text = ncap("log", server.url).stdout
        assert [int(line.split("\t")[0]) for line in text.splitlines()] == list(range(1, 1203))
        assert "\x1b" not in text
        server.request("POST", "objects/ncap:sim/1/sim:plugged/Write", {"arguments": [0]})
        wait_for(lambda: "STIM is lost" in server.get("log?limit=1")["entries"][0]["message"])


@built_with("MQTT")
def test_alarms_reach_a_late_broker_and_a_later_follower(state):
    broker = Mosquitto(state)
    topic = "ncap/alarms/tower/lift"

    def retained():
        return json.loads(run(need("mosquitto_sub", "mosquitto-clients"), *broker.client_options,
                              "-t", topic, "-C", 1).stdout)

    with contextlib.ExitStack() as stack:
        with Server(sim("thermostat"), "--state", state, "--mqtt",
                    f"{broker.url}/tower/lift") as site:
            assert site.request("POST", "alarms/2/acknowledge").status == 200
            stack.enter_context(broker)
            message = retained()
            assert message["alarms"] == site.get("alarms")["alarms"]
            assert [each["message"] for each in message["acknowledged"]] == ["wet"]
        centre = stack.enter_context(Server("--fleet", broker.url))
        found, = wait_for(lambda: centre.get("fleet")["ncaps"])
        assert (found["path"], found["age"], found["unacknowledged"]) == ("tower/lift", None, 1)
        assert found["alarms"] == message["alarms"] and found["state"] != "live"

        broker.publish(topic, json.dumps({**message, "alarms": [{"id": 1}]}).encode())
        wait_for(lambda: centre.metrics()["ncap_fleet_malformed_total"] == 1)
        assert centre.metrics()["ncap_fleet_alarms"] == 1

        with Server(sim("thermostat"), "--state", state, "--mqtt",
                    f"{broker.url}/tower/lift") as site:
            wait_for(lambda: centre.get("fleet")["ncaps"][0]["state"] == "live")
            site.request("POST", "alarms/1/acknowledge")
            wait_for(lambda: centre.get("fleet")["ncaps"][0]["alarms"] == [])
