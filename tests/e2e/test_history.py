"""History: what is recorded, queries, retention, and what a crash or a full disk leaves."""
import csv
import io
import re
import resource
import sqlite3
import time
from contextlib import closing
from datetime import datetime

import pytest

from foreign_stim import RAW, SENSOR, ForeignStim
from harness import DEVICES, ncap, wait_for
from serving import Server, sim

THERMOSTAT = sim("thermostat")
SECOND = 10**9


def site(folder, history="", link=THERMOSTAT):
    path = folder / "site.xml"
    path.write_text(f'<site state="."><stim link="{link}"/><history {history}/></site>')
    return path


def samples(server, channel=1, query="", stim=1):
    return server.get(f"stims/{stim}/channels/{channel}/history?{query}")["samples"]


def sql(folder, statement, rows=None):
    with closing(sqlite3.connect(folder / "history.sqlite")) as database, database:
        if rows is not None:
            return database.executemany(statement, rows)
        return database.execute(statement).fetchall()


def metric(server, name):
    text = server.request("GET", "/metrics").body.decode()
    return float(re.search(rf"^ncap_history_{re.escape(name)} (\S+)$", text, re.MULTILINE)[1])


def seconds(sample):
    return datetime.fromisoformat(sample["time"].replace("Z", "+00:00")).timestamp()


def set_fan(server, volts, stim=1):
    assert server.request("PUT", f"stims/{stim}/channels/fan/value", {"value": volts}).status == 200


def prefill(folder, rows):
    """Gives the thermostat's fan a past of (time, value, quality)."""
    with Server(THERMOSTAT, "--state", folder) as server:
        set_fan(server, 0)
    [(series,)] = sql(folder, "SELECT id FROM series WHERE name = 'fan'")
    sql(folder, "DELETE FROM samples")
    sql(folder, f"INSERT INTO samples (series, time, value, quality) VALUES ({series}, ?, ?, ?)",
        rows)


def test_without_a_folder_there_is_none():
    with Server(THERMOSTAT) as server:
        reply = server.request("GET", "stims/1/channels/1/history")
    assert (reply.status, reply.error["code"]) == (404, "no_history")


def test_it_follows_the_link_and_the_identity_and_not_the_position(tmp_path):
    description = tmp_path / "t.xml"
    original = (DEVICES / "thermostat.xml").read_text()
    description.write_text(original)
    state = ("--state", tmp_path / "made" / "state")
    with Server(f"sim:{description}", THERMOSTAT, *state) as server:
        for volts in (12, 0, 11):
            set_fan(server, volts)
    with Server(THERMOSTAT, f"sim:{description}", *state) as server:
        assert [each["value"] for each in samples(server, "fan", stim=2)] == [12, 0, 12]
        assert samples(server, "fan", stim=1) == []
    description.write_text(original.replace('serial="0001"', 'serial="0002"'))
    with Server(f"sim:{description}", *state) as server:
        assert samples(server, "fan") == []


def test_an_absent_stim_still_has_its_history(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gone")
    with Server(f"pins:{folder}/s", "--state", folder) as server:
        assert server.request("GET", f"stims/1/channels/{SENSOR}/history").status == 404
        with ForeignStim(folder / "s"):
            wait_for(lambda: server.get("stims/1")["present"] and samples(server, SENSOR))
        wait_for(lambda: not server.get("stims/1")["present"])
        assert samples(server, SENSOR)[0]["value"] == RAW


def test_a_faster_client_does_not_thicken_it(tmp_path):
    with Server("--site", site(tmp_path, 'rate="0.001 Hz"')) as server:
        for _ in range(20):
            server.get("stims/1/channels/1/value")
        set_fan(server, 12)
        wait_for(lambda: samples(server, "fan"))
        assert len(samples(server)) == 1


def test_thinning_keeps_extremes_counts_and_the_worst_quality(tmp_path):
    start = int(time.time()) - 5000
    prefill(tmp_path, [((start + i) * SECOND, {150: 105, 720: -95}.get(i, 5), int(i == 720))
                       for i in range(1000)])
    with Server(THERMOSTAT, "--state", tmp_path) as server:
        points = samples(server, "fan", "points=10")
        whole = samples(server, "fan")
        some = samples(server, "fan", f"from={whole[3]['time']}&to={whole[5]['time']}")
        assert samples(server, "fan", "from=-60") == []
    assert [each["count"] for each in points] == [100] * 10
    assert [seconds(each) for each in points] == list(range(start, start + 1000, 100))
    assert [points[1][key] for key in ("value", "min", "max", "quality")] == [6, 5, 105, "good"]
    assert [points[7][key] for key in ("value", "min", "quality")] == [4, -95, "out_of_range"]
    assert (len(whole), some) == (1000, whole[3:6])


def test_a_series_is_kept_whole_and_a_name_stays_text_in_csv(tmp_path):
    (tmp_path / "s.xml").write_text(
        '<stim><channel name="=1+1,&quot;x" type="actuator">'
        '<data model="integer" bits="8" repetitions="2"/></channel></stim>')
    with Server(f"sim:{tmp_path}/s.xml", "--state", tmp_path) as server:
        reply = server.request("PUT", "stims/1/channels/1/value", {"value": [1, 2, 9]})
        assert reply.status == 200, reply.body
        [sample] = wait_for(lambda: samples(server))
        reply = server.request("GET", "stims/1/channels/1/history?format=csv")
    assert [sample[key] for key in ("values", "value", "min", "max")] == [[1, 2, 9], 4, 1, 9]
    [row] = csv.DictReader(io.StringIO(reply.body.decode()))
    assert (row["name"], row["value"], row["values"]) == ("'=1+1,\"x", "4", "[1 2 9]")


def test_a_bad_query_is_refused(tmp_path):
    with Server(THERMOSTAT, "--state", tmp_path) as server:
        for query in ("points=0", "points=1e3", "points=100001", "format=xml", "from=soon",
                      "from=-1e99", "to=9999-01-01", "from=-1&to=-20"):
            assert server.request("GET", f"stims/1/channels/1/history?{query}").status == 400, query


def test_old_samples_expire(tmp_path):
    now = time.time_ns()
    prefill(tmp_path, [(now - 7200 * SECOND + i, 1, 0) for i in range(5000)] + [(now, 2, 0)])
    with Server("--site", site(tmp_path, 'keep="1 h"')) as server:
        wait_for(lambda: [each["value"] for each in samples(server, "fan")] == [2])


def test_the_oldest_samples_give_way_to_the_size(tmp_path):
    now = time.time_ns()
    prefill(tmp_path, [(now + i, i, 0) for i in range(40000)])
    size = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
    assert sql(tmp_path, size)[0][0] > 1.5e6
    with Server("--site", site(tmp_path, 'megabytes="1"')) as server:
        wait_for(lambda: sql(tmp_path, size)[0][0] <= 1e6)
        [left] = samples(server, "fan", "points=1")
    assert left["max"] == 39999 and left["min"] == 40000 - left["count"] and left["count"] > 10000


def test_kill_9_loses_at_most_the_last_second(tmp_path):
    server = Server("--site", site(tmp_path, 'rate="100 Hz"'))
    try:
        wait_for(lambda: len(samples(server)) > 120)
        last = seconds(server.get("stims/1/channels/1/value?max_age=10"))
    finally:
        server.process.kill()
        server.stop()
    with Server(THERMOSTAT, "--state", tmp_path) as server:
        kept = [seconds(each) for each in samples(server, query="points=100000")]
    assert any(last - 1 <= moment <= last for moment in kept)
    assert sql(tmp_path, "PRAGMA integrity_check") == [("ok",)]


def test_a_disk_that_takes_no_more_is_reported_and_recording_resumes(tmp_path):
    with Server("--site", site(tmp_path, 'rate="100 Hz"')) as server:
        wait_for(lambda: samples(server))
        limits = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (4096, limits[1]))
        wait_for(lambda: metric(server, 'dropped_total{cause="write_failed"}') > 0)
        assert metric(server, "failing") == 1
        assert server.get("stims/1/channels/1/value")["quality"] == "good"
        before = len(samples(server))
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, limits)
        wait_for(lambda: len(samples(server)) > before)
    assert server.log().count("history is not being recorded") == 1
    assert "being recorded again" in server.log()
    assert sql(tmp_path, "PRAGMA integrity_check") == [("ok",)]


def refusal(folder):
    return ncap("serve", THERMOSTAT, "--listen", "127.0.0.1:0", "--state", folder, status=1).stderr


@pytest.mark.parametrize("change, words", [
    ("PRAGMA user_version = 2", "version 2"),
    ("PRAGMA application_id = 7", "another program's"),
    (None, "not a database"),
])
def test_a_database_that_is_not_ours_is_left_alone(tmp_path, change, words):
    database = tmp_path / "history.sqlite"
    if change is None:
        database.write_text("a shopping list\n" * 100)
    else:
        prefill(tmp_path, [])
        sql(tmp_path, change)
    before = database.read_bytes()
    message = refusal(tmp_path)
    assert str(database) in message and words in message
    assert database.read_bytes() == before


def test_two_servers_cannot_share_a_folder(tmp_path):
    with Server(THERMOSTAT, "--state", tmp_path):
        assert "another server" in refusal(tmp_path)
