"""The routes of `ncap serve`."""
import http.client
import json
import re
import socket
import struct
import time

import pytest

from foreign_stim import ForeignStim, Trigger
from harness import DEVICES, PATIENCE, ncap, need, run, teds, wait_for
from serving import Reply, Server, sim

FAN = "stims/1/channels/fan/value"
WRITE = (b"PUT /api/v1/stims/1/channels/2/value HTTP/1.1\r\nHost: localhost\r\n"
         b'Content-Length: 13\r\n\r\n{"value": 12}')


@pytest.fixture(scope="module")
def server():
    names = "thermostat", "weather", "potentiometer", "pressure", "vibration"
    with Server(*map(sim, names)) as running:
        yield running


def test_the_printed_curl_line_works():
    with Server(sim("weather")) as server:
        words = server.process.stdout.readline().split()
        assert words[:2] == ["Try:", "curl"]
        assert '"value": 293.15,' in run(need("curl"), "-sS", "--noproxy", "*", words[2]).stdout


def test_stims_give_presence_identity_and_channels(server):
    stims = server.get("stims")
    assert [stim["present"] for stim in stims] == [True] * 5
    assert stims[1] == server.get("stims/2")
    assert (stims[0]["model"], stims[0]["uuid"]) == ("TH-1", "8d4d9da65281fa800001")
    temperature, fan = stims[0]["channels"]
    assert (temperature["unit"], temperature["min"], temperature["max"]) == ("K", 273.15, 373.15)
    assert (fan["name"], fan["type"], fan["writable"]) == ("fan", "actuator", True)


def test_a_sample_is_in_si_units(server):
    sample = server.get("stims/2/channels/1/value")
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{6}Z", sample.pop("time"))
    sequence = sample.pop("seq")
    assert sample == {"channel": 1, "name": "air-temperature", "value": 293.15, "unit": "K",
                      "raw": 2465, "quality": "good"}
    assert server.get("stims/2/channels/air-temperature/value")["seq"] == sequence + 1
    humidity = server.get("stims/2/channels/humidity/value")
    assert (humidity["value"], humidity["unit"]) == (0.5, "1")


def test_digital_data_series_and_events(server):
    plain = server.get("stims/3/channels/1/value")
    assert (plain["value"], plain["unit"], plain["name"]) == (106, None, None)
    assert server.get("stims/5/channels/z/value")["value"] == [9.81] * 32
    assert server.get("stims/5/channels/shock/value")["value"] is None


def test_a_young_sample_will_do(server):
    first = server.get("stims/2/channels/2/value")
    assert server.get("stims/2/channels/2/value?max_age=3600") == first
    assert server.get("stims/2/channels/2/value?max_age=0")["seq"] == first["seq"] + 1


def test_an_actuator_gives_its_last_applied_value():
    with Server(sim("thermostat")) as server:
        assert server.request("GET", FAN).error["code"] == "no_value"
        applied = server.request("PUT", FAN, {"value": 11}).json
        assert (applied["value"], applied["raw"]) == (12, 1)
        refused = server.request("PUT", FAN, {"value": 13})
        assert (refused.status, refused.error["code"]) == (400, "out_of_range")
        assert "0 to 12 V" in refused.error["message"]
        assert server.get(FAN) == applied


@pytest.mark.parametrize("method, path, body, status", [
    ("GET", "stims/9", None, 404),
    ("GET", "stims/0", None, 404),
    ("GET", "stims/1/channels/3/value", None, 404),
    ("GET", "stims/1/channels/0/value", None, 404),
    ("GET", "stims/1/channels/1/value?max_age=soon", None, 400),
    ("GET", "stims/1/channels/1/value?max_age=-1", None, 400),
    ("GET", "stims/1/channels/1/teds/meta", None, 404),
    ("GET", "stims/3/channels/1/teds/calibration", None, 404),
    ("GET", "/nowhere", None, 404),
    ("DELETE", FAN, None, 405),
    ("PUT", "stims/1/channels/1/value", {"value": 300}, 405),
    ("PUT", FAN, b"", 400),
    ("PUT", FAN, b"{", 400),
    ("PUT", FAN, b"12", 400),
    ("PUT", FAN, {"value": "12"}, 400),
    ("PUT", FAN, {"value": [0, 12]}, 400),
    ("PUT", FAN, {"value": 12, "unit": "mV"}, 400),
    ("PUT", "stims/1/channels/1/teds/calibration", b"x", 405),
    ("PUT", "stims/4/channels/1/teds/calibration", b"x", 400),
    ("POST", "stims/1/raw", {"function": 256, "channel": 0, "count": 1}, 400),
    ("POST", "stims/1/raw", {"function": 1, "channel": 0, "data": "0g"}, 400),
])
def test_a_bad_request_gets_a_fitting_error(server, method, path, body, status):
    reply = server.request(method, path, body)
    assert reply.status == status
    assert reply.error["code"] and reply.error["message"]


def test_teds_come_decoded_or_as_bytes(server, tmp_path):
    teds("build", DEVICES / "thermostat.xml", "-o", tmp_path)
    path = "stims/1/channels/0/teds/meta"
    built = (tmp_path / "meta.bin").read_bytes()
    assert server.request("GET", f"{path}?format=bin").body == built
    assert server.request("GET", path, headers={"Accept": "application/octet-stream"}).body == built
    assert "8d4d9da65281fa800001" in str(server.get(path))


def test_a_written_calibration_takes_effect_at_once(tmp_path):
    text = (DEVICES / "thermostat.xml").read_text()
    text = text.replace("<calibration date", '<keys calibration="modifiable"/><calibration date')
    text = re.sub("<simulate.*/>", '<simulate raw="51"/>', text)
    (tmp_path / "old.xml").write_text(text)
    (tmp_path / "new.xml").write_text(text.replace('value="100"', 'value="50"'))
    teds("build", tmp_path / "new.xml", "-o", tmp_path)
    with Server(f"sim:{tmp_path}/old.xml") as server:
        assert server.get("stims/1/channels/1/value")["value"] == 293.15
        calibration = (tmp_path / "calibration-1.bin").read_bytes()
        assert server.request("PUT", "stims/1/channels/1/teds/calibration", calibration).json == {
            "size": len(calibration), "verified": True}
        assert server.get("stims/1/channels/1/value")["value"] == 283.15


def test_names_are_percent_encoded_and_wide_integers_exact(tmp_path):
    (tmp_path / "odd.xml").write_text("""<stim>
        <channel name="in/out 50% é?" type="sensor"><data model="integer" bits="72"/>
            <simulate raw="1180591620717411303424"/></channel>
        <channel name="twin" type="sensor"><data model="integer" bits="8"/></channel>
        <channel name="twin" type="sensor"><data model="integer" bits="8"/></channel></stim>""")
    with Server(f"sim:{tmp_path}/odd.xml") as server:
        path = "stims/1/channels/in%2Fout%2050%25%20%C3%A9%3F/value"
        assert server.request("GET", path).json["raw"] == 2 ** 70
        assert server.request("GET", "stims/1/channels/twin/value").error["code"] == "ambiguous"


def test_reads_keep_their_connection(server):
    connection = http.client.HTTPConnection("127.0.0.1", server.port)
    sockets = set()
    for path in "stims", "stims/2/channels/1/value", "stims/9", "stims/2/channels/1/value":
        connection.request("GET", f"/api/v1/{path}")
        assert Reply(connection.getresponse()).json
        sockets.add(connection.sock)
    assert len(sockets) == 1 and None not in sockets
    connection.close()


def test_a_long_answer_waits_for_a_slow_reader(tmp_path):
    variables = "".join(f'<variable name="{"v" * 50}{i}" initial="0"/>' for i in range(19000))
    rules = f'<rules name="r" start="false">{variables}</rules>'
    (tmp_path / "site.xml").write_text(f"<site>{rules}</site>")
    with Server("--site", tmp_path / "site.xml") as server, socket.socket() as slow:
        slow.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        slow.settimeout(PATIENCE)
        slow.connect(("127.0.0.1", server.port))
        slow.sendall(b"GET /api/v1/objects HTTP/1.1\r\nConnection: close\r\n\r\n")
        slow.recv(1, socket.MSG_PEEK)
        with server.connect() as idle:
            idle.sendall(b"GET /api/v1/site HTTP/1.1\r\n\r\n")
            idle.makefile("rb").read()  # ends when the library's own patience does
        body = slow.makefile("rb").read().split(b"\r\n\r\n", 1)[1]
    assert len(body) > 5_000_000 and len(json.loads(body)) > 19000


def test_an_idle_server_knows_the_time(tmp_path):
    (tmp_path / "site.xml").write_text("<site/>")
    with Server("--site", tmp_path / "site.xml") as server:
        for _ in range(3):
            before = time.time()
            told = server.get("objects/ncap:time/Read")["results"][0]["value"]
            assert told >= before - 1e-5


def exchange(tmp_path, message):
    """Sends it in one piece to a new server. Gives the answers and the values applied."""
    with ForeignStim(tmp_path / "s") as stim, Server(stim.link) as server:
        wait_for(lambda: server.get("stims/1")["present"])
        with server.connect() as connection:
            connection.sendall(message)
            return connection.makefile("rb").read(), stim.applied


@pytest.mark.parametrize("stray", [b"\r\n", b"stray" * 100, WRITE], ids=len)
def test_a_write_with_stray_bytes_is_done_once_and_answered(tmp_path, stray):
    answers, applied = exchange(tmp_path, WRITE + stray)
    assert answers.count(b"HTTP/1.1 200") == 1
    assert applied == [12]


@pytest.mark.parametrize("path", [b"stims/1", b"stims/1/channels/1/value"])
def test_a_pipelined_write_is_refused_by_name(tmp_path, path):
    answers, applied = exchange(tmp_path, b"GET /api/v1/%s HTTP/1.1\r\n\r\n" % path + WRITE)
    assert answers.startswith(b"HTTP/1.1 200") and b'"pipelined"' in answers
    assert applied == []


def test_a_client_that_leaves_harms_nothing(tmp_path):
    def stall(event):
        return isinstance(event, Trigger)

    with ForeignStim(tmp_path / "s", stall=stall) as stim, \
            Server(stim.link, sim("weather"), "--timeout", "1000") as server:
        wait_for(lambda: server.get("stims/1")["present"])
        with server.connect() as connection:
            connection.sendall(b"GET /api/v1/stims/1/channels/1/value HTTP/1.1\r\n\r\n")
            wait_for(stim.triggers)
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        assert server.get("stims/2/channels/1/value")["value"] == 293.15


def test_a_stim_may_come_and_go(tmp_path):
    with Server(f"pins:{tmp_path}/s") as server:
        absent = server.request("GET", "stims/1/channels/1/value")
        assert (absent.status, absent.error["code"]) == (503, "absent")
        with ForeignStim(tmp_path / "s"):
            wait_for(lambda: server.get("stims/1")["present"])
            assert server.get("stims/1/channels/1/value")["raw"] == 0x9A1
        wait_for(lambda: not server.get("stims/1")["present"])
        assert server.request("GET", "stims/1/channels/1/value?max_age=3600").status == 503


def test_a_port_in_use_is_named(server):
    done = ncap("serve", sim("weather"), "--listen", f"127.0.0.1:{server.port}", status=1)
    assert f"127.0.0.1:{server.port}: Address already in use" in done.stderr
