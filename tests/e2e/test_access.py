"""Who may reach `ncap serve`, and its limits. Every connection is to 127.0.0.1."""
import http.client
import ssl

import pytest

from harness import PATIENCE, ncap, need, run, wait_for
from serving import Reply, Server, sim
from sockets import Socket

FAN = "/api/v1/stims/1/channels/fan/value"
READER = "reader-0123456789abcdef"
WRITER = "writer-0123456789abcdef"
TOKENS = f"ncap-tokens 1\n# The lab\nread-only wall {READER}\nread-write bench {WRITER}\n"
UPGRADE = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13",
           "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA=="}


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


@pytest.fixture(scope="module")
def server():
    with Server(sim("thermostat"), "--host-name", "lab.example") as running:
        yield running


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    tokens = tmp_path_factory.mktemp("access") / "tokens"
    tokens.write_text(TOKENS)
    with Server(sim("thermostat"), "--tokens", tokens) as running:
        yield running


def test_beyond_loopback_it_does_not_start_without_tokens():
    done = ncap("serve", sim("weather"), "--listen", "0.0.0.0:0", status=1)
    assert "--tokens" in done.stderr and done.stdout == ""


@pytest.mark.parametrize("token, read, write", [
    (None, 401, 401), (WRITER[:-1], 401, 401), (WRITER + "0", 401, 401), ("", 401, 401),
    (READER, 200, 403), (WRITER, 200, 200)])
def test_a_token_gives_its_rights(guarded, token, read, write):
    headers = {} if token is None else bearer(token)
    for path in "stims", "/metrics", "/x/../api/v1/stims":
        assert guarded.request("GET", path, headers=headers).status == read
    assert guarded.request("PUT", FAN, {"value": 12}, headers).status == write


def test_the_pages_files_need_no_token(guarded):
    assert guarded.request("GET", "/").status != 401


def test_a_websocket_has_the_rights_of_its_token(guarded):
    assert guarded.request("GET", "ws", headers=UPGRADE).status == 401
    with Socket(guarded, f"?token={READER}") as client:
        assert client.ask(path="/api/v1/stims")["status"] == 200
        assert client.ask(method="PUT", path=FAN, body={"value": 0})["status"] == 403
    with Socket(guarded, header=bearer(WRITER)) as client:
        assert client.ask(method="PUT", path=FAN, body={"value": 0})["status"] == 200
    assert f'by wall at 127.0.0.1: PUT {FAN} {{"value": 0}} -> 403' in guarded.log()


def test_a_write_is_logged_with_who_what_and_the_result(guarded):
    guarded.request("PUT", f"{FAN}?token={WRITER}", {"value": 11})
    guarded.request("PUT", "stims/1%0Aforged%1B/raw", b'{"a":\n1}', bearer(WRITER))
    *_, written, odd = guarded.log().splitlines()
    assert f'write by bench at 127.0.0.1: PUT {FAN} {{"value": 11}} -> 200' in written
    assert '"value": 12' in written
    assert "write by bench" in odd and "\x1b" not in odd
    assert WRITER not in guarded.log()


@pytest.mark.parametrize("text, cause", [
    ("", "holds no token"),
    (f"read-only wall {READER}", ":1: the file must start"),
    ("ncap-tokens 2", "of version 2"),
    ("ncap-tokens 1\nread-only wall short", ":2: a token has 16"),
    (f"ncap-tokens 1\nall wall {READER}", ":2: expected"),
    (f"{TOKENS}read-write twin {READER}", ":5: the same token"),
    pytest.param("ncap-tokens 1\n" + "".join(f"read-only a {i:016}\n" for i in range(257)),
                 ":258: a file may have at most 256 tokens", id="too many"),
])
def test_a_bad_tokens_file_is_refused_without_quoting_it(tmp_path, text, cause):
    (tmp_path / "t").write_text(text)
    done = ncap("serve", sim("weather"), "--listen", "127.0.0.1:0", "--tokens", tmp_path / "t",
                status=1)
    assert cause in done.stderr and READER not in done.stderr


@pytest.mark.parametrize("origin", ["http://elsewhere.example", "null", "http://127.0.0.1:1"])
def test_a_foreign_origin_may_not_write_or_subscribe(server, origin):
    headers = {"Origin": origin}
    before = server.request("GET", FAN).body
    for reply in (server.request("PUT", FAN, {"value": 12}, headers),
                  server.request("GET", "ws", headers={**UPGRADE, **headers})):
        assert (reply.status, reply.error["code"]) == (403, "foreign_origin")
    assert server.request("GET", FAN).body == before


def test_its_own_origin_may_write(server):
    assert server.request("PUT", FAN, {"value": 0}, {"Origin": server.url}).status == 200


@pytest.mark.parametrize("host, own", [
    ("localhost:80", True), ("[::1]:1451", True), ("LAB.example", True),
    ("elsewhere.example", False), ("127.0.0.1.example", False), ("localhost.example", False)])
def test_a_foreign_host_is_refused(server, host, own):
    assert server.request("GET", "stims", headers={"Host": host}).status == (200 if own else 403)
    upgrade = server.request("GET", "ws", headers={**UPGRADE, "Host": host})
    assert upgrade.status == (101 if own else 403)


def test_connections_past_the_limit_are_told_so():
    with Server(sim("weather"), "--max-connections", 2) as server:
        with Socket(server), Socket(server):
            for headers in {}, UPGRADE:
                reply = server.request("GET", "ws", headers=headers)
                assert (reply.status, reply.error["code"]) == (503, "too_many_connections")
        wait_for(lambda: server.request("GET", "stims").status == 200)


def test_a_large_body_is_refused_before_it_is_sent(server):
    assert server.request("PUT", FAN, headers={"Content-Length": 10 ** 9}).status == 413


def test_tls_carries_http_1_and_websockets(tmp_path):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    run(need("openssl"), "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
        "-nodes", "-subj", "/CN=localhost", "-addext", "subjectAltName=IP:127.0.0.1",
        "-keyout", key, "-out", certificate)
    trust = ssl.create_default_context(cafile=certificate)
    trust.set_alpn_protocols(["h2", "http/1.1"])
    with Server(sim("thermostat"), "--tls-certificate", certificate, "--tls-key", key) as server:
        assert server.url.startswith("https://")
        connection = http.client.HTTPSConnection("127.0.0.1", server.port, context=trust,
                                                 timeout=PATIENCE)
        connection.connect()
        assert connection.sock.selected_alpn_protocol() == "http/1.1"
        connection.request("PUT", FAN, b'{"value": 12}')
        assert Reply(connection.getresponse()).json["value"] == 12
        secure = trust.wrap_socket(server.connect(), server_hostname="127.0.0.1")
        with Socket(server, socket=secure) as client:
            client.subscribe("1/1", rate="max", format="binary")
            assert client.samples(5000)
    for wrong in certificate, tmp_path / "absent":
        done = ncap("serve", sim("weather"), "--listen", "127.0.0.1:0", "--tls-certificate",
                    certificate, "--tls-key", wrong, status=1)
        assert str(wrong) in done.stderr
