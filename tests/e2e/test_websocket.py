"""Routes and subscriptions over the WebSocket."""
import contextlib
import json
import struct

import pytest

from foreign_stim import NINT, READ, STATUS, ForeignStim
from harness import wait_for
from serving import Server, sim
from sockets import Socket

FAN = "/api/v1/stims/1/channels/fan/value"


@pytest.fixture(scope="module")
def server():
    with Server(sim("thermostat"), sim("weather"), sim("vibration")) as running:
        yield running


@pytest.fixture
def client(server):
    with Socket(server) as socket:
        yield socket


def test_any_route_may_be_asked(server, client):
    assert client.ask(method="GET", path="/api/v1/stims/2")["body"]["channels"]
    read = client.ask(path="/api/v1/stims/2/channels/air%2Dtemperature/value")
    assert (read["status"], read["body"]["value"]) == (200, 293.15)
    assert client.ask(path="/api/v1/stims/2/channels/1/value?max_age=3600") == read
    assert client.ask(method="PUT", path=FAN, body={"value": 12})["body"]["value"] == 12
    meta = "/api/v1/stims/1/channels/0/teds/meta?format=bin"
    assert bytes.fromhex(client.ask(path=meta)["body"]) == server.request("GET", meta).body


@pytest.mark.parametrize("message, status", [
    ({}, 400),
    ({"path": "/api/v1/nowhere"}, 404),
    ({"path": "/api/v1/stims%00"}, 400),
    ({"path": "/api/v1/stims%4"}, 400),
    ({"path": FAN, "method": "PATCH"}, 405),
    ({"path": FAN, "method": "PUT", "body": "0g"}, 400),
    ({"subscribe": 1}, 400),
    ({"subscribe": "1", "rate": 0}, 400),
    ({"subscribe": "1", "rate": "fast"}, 400),
    ({"subscribe": "1", "rat": 1}, 400),
    ({"subscribe": "1", "format": "xml"}, 400),
    ({"unsubscribe": 9}, 404),
])
def test_a_bad_message_gets_a_fitting_error(client, message, status):
    answer = client.ask(**message)
    assert answer["status"] == status and answer["body"]["error"]["message"]


def test_what_is_not_json_is_answered_without_an_id(client):
    client.wire.send("{")
    answer = client.receive()
    assert (answer["id"], answer["body"]["error"]["code"]) == (None, "bad_json")


def test_fragments_are_gathered(client):
    text = '{"id": "long",' + " " * 20000 + '"path": "/api/v1/stims/1"}'
    client.wire.sock.sendall(b"\x01\x86\0\0\0\0" + text[:6].encode())
    client.wire.send(text[6:], opcode=0)
    assert client.receive()["id"] == "long"


@pytest.mark.parametrize("frame, status", [
    (b"\x81\xff" + struct.pack(">Q", 2 ** 21) + bytes(4) + b" " * 2000, 1009),
    (b"\x82\x81\0\0\0\0x", 1003),
    (b"\x81\x81\0\0\0\0\xff", 1007),
], ids=["too large", "binary", "not UTF-8"])
def test_a_bad_frame_closes_with_a_reason(client, frame, status):
    client.wire.sock.sendall(frame)
    closing = client.wire.recv_frame()
    assert (closing.opcode, int.from_bytes(closing.data[:2], "big")) == (8, status)


def test_samples_come_until_unsubscribed(client):
    number = client.subscribe("2/air-temperature", rate=200)
    samples = client.samples(5)
    assert {(each["tag"], each["value"]) for each in samples} == {("2/air-temperature", 293.15)}
    assert client.ask(unsubscribe=number)["status"] == 200
    client.early.clear()
    client.ask(path="/api/v1/stims/2/channels/1/value")
    client.ask(path="/api/v1/stims")
    assert client.early == []


def test_binary_says_what_json_says(client):
    client.subscribe("3/z")
    client.subscribe("3/z", format="binary")
    read = client.ask(path="/api/v1/stims/3/channels/z/value")["body"]
    binary, text = sorted(client.samples(2), key=len)
    assert text == {"tag": "3/z", **read}
    assert (binary["tag"], binary["seq"], binary["quality"]) == ("3/z", read["seq"], 0)
    assert binary["values"] == pytest.approx(read["value"])


def test_a_subscription_outlasts_its_stim(tmp_path):
    with Server(f"pins:{tmp_path}/s") as server, Socket(server) as client:
        client.subscribe("1", rate=50)
        for _ in range(2):
            with ForeignStim(tmp_path / "s"):
                while not client.event("presence")["present"]:
                    pass
                assert client.samples(1)[0]["raw"] == 0x9A1
            gone = client.event("presence")
            assert not gone["present"] and gone["error"]["message"]


def test_subscriptions_are_limited(client):
    for _ in range(512):
        client.subscribe("not/yet")
    assert client.ask(subscribe="not/yet")["status"] == 429


def test_a_client_that_asks_and_never_reads_is_dropped(server, client):
    with contextlib.suppress(OSError):
        for _ in range(4000):
            client.wire.send(json.dumps({"id": "x" * 20000, "path": "/api/v1/ws"}))
        pytest.fail("80 MB of answers were kept")
    assert server.get("stims")


@pytest.fixture
def quick():
    with Server(sim("weather") + "?feed=bytes") as running:
        yield running


def latest(server):
    return server.get("stims/1/channels/1/value?max_age=3600")["seq"]


def wait_until_sampling_stops(server):
    seen = []
    wait_for(lambda: seen.append(latest(server)) or (len(seen) > 20 and seen[-20] == seen[-1]))
    return seen[-1]


@pytest.mark.parametrize("form", ["binary", "json"])
def test_the_greatest_rate_waits_for_its_client(quick, form):
    with Socket(quick) as client:
        first = latest(quick) + 1
        client.subscribe("1/1", rate="max", format=form)
        held_at = wait_until_sampling_stops(quick)
        numbers = [sample["seq"] for sample in client.samples(held_at + 3000)]
        assert numbers == list(range(first, first + len(numbers)))


def test_a_stalled_client_holds_nobody_back_and_is_told_what_it_missed(quick):
    with Socket(quick) as stalled:
        following = latest(quick) + 1
        stalled.subscribe("1/1", rate="max", format="binary")
        with Socket(quick) as reader:
            reader.subscribe("1/1", rate="max", format="binary")
            while quick.metrics()['ncap_dropped_samples_total{cause="slow_client"}'] == 0:
                reader.samples(20000)
        while "missed" not in (message := stalled.receive()):
            for sample in message.get("samples", []):
                assert sample["seq"] == following
                following += 1
        assert stalled.samples(1)[0]["seq"] == following + message["missed"]


class AlarmedStim(ForeignStim):
    alarmed = False

    def content(self, function, channel):
        if function == READ + STATUS and self.alarmed:
            return bytes.fromhex("0181")  # operational, hardware error, service request
        return super().content(function, channel)

    def step(self, levels):
        return super().step(levels) & ~(NINT if self.alarmed else 0)


def test_nint_leads_to_a_status_read_and_an_event(tmp_path):
    with AlarmedStim(tmp_path / "s") as stim, Server(stim.link) as server, Socket(server) as socket:
        wait_for(lambda: server.get("stims/1")["present"])
        socket.subscribe("1/1")
        assert stim.frames(READ + STATUS) == []
        stim.alarmed = True
        assert socket.event("status")["status"] == {"standard": 0x0181, "auxiliary": 0}
        assert server.get("stims/1")["status"]["standard"] == 0x0181
