"""Awkward clients and stuck STIMs. test_http.py and test_websocket.py hold more such cases."""
import contextlib
import os
import time
from pathlib import Path

import pytest

from foreign_stim import ForeignStim, Trigger
from harness import wait_for
from serving import Server, sim
from sockets import Socket

READ = b"GET /api/v1/stims/1/channels/1/value HTTP/1.1\r\n\r\n"
LIST = b"GET /api/v1/stims HTTP/1.1\r\n\r\n"
LAST = b"GET /api/v1/stims HTTP/1.1\r\nConnection: close\r\n\r\n"
PUT = b"PUT /api/v1/stims/1/channels/2/value HTTP/1.1\r\n"
WRITE = PUT + b'Content-Length: 13\r\n\r\n{"value": 12}'


@pytest.fixture(scope="module")
def server():
    with Server(sim("thermostat")) as running:
        yield running


def answers(server, message):
    with server.connect() as connection:
        connection.sendall(message)
        return connection.makefile("rb").read()


def assert_no_spin(server):
    """Watches the loop's thread for a while: a spin would take all the CPU that it could get."""
    def ticks():
        pid = server.process.pid
        fields = Path(f"/proc/{pid}/task/{pid}/stat").read_text().rpartition(")")[2].split()
        return int(fields[11]) + int(fields[12])

    before = ticks()
    time.sleep(0.4)
    assert (ticks() - before) / os.sysconf("SC_CLK_TCK") < 0.05


@contextlib.contextmanager
def stuck(tmp_path, timeout):
    """A server whose first STIM never acknowledges a trigger."""
    with ForeignStim(tmp_path / "s", stall=lambda event: isinstance(event, Trigger)) as stim, \
            Server(stim.link, sim("weather"), "--timeout", timeout) as server:
        wait_for(lambda: server.get("stims/1")["present"])
        yield server, stim


@pytest.mark.parametrize("first, later", [
    (WRITE + b"\r\n", b""), (WRITE, b"\r\n"), (WRITE + WRITE, b""),
    (READ + READ, b""), (READ, b"stray"), (READ + WRITE, b""),
], ids=["write, CRLF", "write, late CRLF", "two writes", "two reads", "read, stray", "read, write"])
def test_bytes_behind_a_waiting_request_cause_no_spin(tmp_path, first, later):
    with stuck(tmp_path, 1000) as (server, stim), server.connect() as connection:
        connection.sendall(first)
        wait_for(stim.triggers)
        connection.sendall(later)
        assert_no_spin(server)
        assert len(stim.triggers()) == 1


def test_a_client_that_leaves_while_it_waits_causes_no_spin(tmp_path):
    with stuck(tmp_path, 1000) as (server, stim):
        with server.connect() as connection, Socket(server) as client:
            connection.sendall(READ)
            client.wire.send('{"path": "/api/v1/stims/1/channels/1/value"}')
            wait_for(stim.triggers)
        assert_no_spin(server)


def test_a_stuck_stim_is_named_and_delays_no_other(tmp_path):
    """The timeout is past the 5 s after which libwebsockets would drop the request."""
    with stuck(tmp_path, 6.5) as (server, stim), server.connect() as connection:
        connection.sendall(READ[:-2] + b"Connection: close\r\n\r\n")
        wait_for(stim.triggers)
        assert server.get("stims/2/channels/1/value")["value"] == 293.15
        assert server.get("stims/1")["present"], "the stuck request had already ended"
        answer = connection.makefile("rb").read()
        assert answer.startswith(b"HTTP/1.1 504") and b"NACK" in answer


def test_requests_that_wait_on_a_websocket_are_limited(tmp_path):
    with stuck(tmp_path, 1000) as (server, _), Socket(server) as client:
        for _ in range(64):
            client.wire.send('{"path": "/api/v1/stims/1/channels/1/value"}')
        assert client.ask(path="/api/v1/stims")["body"]["error"]["code"] == "busy"


def test_a_write_behind_a_read_is_answered_without_a_spin(server):
    assert b'"pipelined"' in answers(server, LIST + WRITE)
    assert_no_spin(server)


def test_pipelined_reads_are_all_answered(server):
    assert answers(server, LIST + READ + LAST).count(b"HTTP/1.1 200") == 3


@pytest.mark.parametrize("rest, status", [
    (b"\r\n", 411),
    (b'Transfer-Encoding: chunked\r\n\r\nd\r\n{"value": 12}\r\n0\r\n\r\n', 411),
    (b"Content-Length: 0\r\n\r\n", 400),
    (b'Content-Length: 20013\r\n\r\n{"value": ' + b" " * 20000 + b"12}", 200),
], ids=["no length", "chunked", "empty", "in pieces"])
def test_each_form_of_body_is_answered_once(server, rest, status):
    answer = answers(server, PUT + rest)
    assert answer.startswith(b"HTTP/1.1 %d" % status) and answer.count(b"HTTP/1.1 ") == 1


@pytest.mark.parametrize("path, status", [
    (b"objects/1/1/UpdateAndRead", 200), (b"objects/1/GetObjectName", 200), (b"stims/1/raw", 400)])
def test_a_post_without_a_length_has_no_body(server, path, status):
    answer = answers(server, b"POST /api/v1/%s HTTP/1.1\r\n\r\n" % path)
    assert answer.startswith(b"HTTP/1.1 %d" % status) and answer.count(b"HTTP/1.1 ") == 1


def test_a_body_that_waits_to_be_invited_is(server):
    with server.connect() as connection:
        connection.sendall(PUT + b"Expect: 100-continue\r\nContent-Length: 13\r\n\r\n")
        assert connection.recv(25) == b"HTTP/1.1 100 Continue\r\n\r\n"
        connection.sendall(b'{"value": 12}')
        assert connection.makefile("rb").read().startswith(b"HTTP/1.1 200")


def test_an_offer_of_http_2_is_answered_in_http_1(server):
    offer = {"Connection": "Upgrade, HTTP2-Settings", "Upgrade": "h2c",
             "HTTP2-Settings": "AAMAAABkAAQCAAAAAAIAAAAA"}
    assert server.get("stims", headers=offer)
    reply = server.request("PUT", "stims/1/channels/2/value", {"value": 12}, offer)
    assert reply.json["value"] == 12


def test_a_head_that_is_too_long_ends_only_its_connection(server):
    with contextlib.suppress(ConnectionResetError):
        assert b" 200 " not in answers(server, LAST[:-2] + b"Cookie: " + b"x" * 9000 + b"\r\n\r\n")
    assert server.get("stims")
