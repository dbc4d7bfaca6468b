"""The client commands on an http:// link."""
import json
import os
import signal
import socket
import subprocess

import pytest

from foreign_stim import ACTUATOR, ForeignStim, Trigger
from harness import NCAP, PATIENCE, ncap, need, run, wait_for
from serving import Server, sim

THERMOSTAT = sim("thermostat")
TOKEN = "0123456789abcdef0123456789abcdef"


@pytest.fixture(scope="module", name="server")
def one_thermostat():
    with Server(THERMOSTAT) as server:
        yield server


def start(*arguments):
    return subprocess.Popen([NCAP, *arguments], stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                            encoding="utf-8")


def failure_of(command):
    errors = command.communicate(timeout=PATIENCE)[1]
    assert command.returncode == 1, errors
    return errors


@pytest.mark.parametrize("words", [["teds"], ["raw", "160", "0"], ["write", "fan", "12"]])
def test_a_command_prints_what_it_does_on_the_wires(server, words):
    command, *rest = words
    assert ncap(command, server.url, *rest).stdout == ncap(command, THERMOSTAT, *rest).stdout


def test_info_read_and_watch(server):
    assert "temperature" in ncap("info", server.url + "/1/").stdout
    assert json.loads(ncap("read", server.url, "temperature", "--json").stdout)["unit"] == "K"
    lines = ncap("watch", server.url, "1", "--rate", "max", "--count", 500, "--json").stdout
    numbers = [json.loads(line)["seq"] for line in lines.splitlines()]
    assert numbers == list(range(numbers[0], numbers[0] + 500))


def test_teds_bytes_go_both_ways(tmp_path):
    link = sim("../../tests/e2e/hdl-writable")
    with Server(link) as server:
        ncap("teds", link, "-o", tmp_path / "near")
        ncap("teds", server.url, "-o", tmp_path / "far")
        near, far = ({file.name: file.read_bytes() for file in (tmp_path / side).iterdir()}
                     for side in ("near", "far"))
        assert near == far
        changed = bytearray(near["calibration-1.bin"])
        # Swapping a coefficient's low bytes keeps the checksum.
        changed[-4:-2] = changed[-4:-2][::-1]
        assert changed != near["calibration-1.bin"]
        (tmp_path / "calibration-1.bin").write_bytes(changed)
        ncap("teds", server.url, "--write", tmp_path / "calibration-1.bin")
        assert server.request(
            "GET", "stims/1/channels/1/teds/calibration?format=bin").body == changed


def test_several_stims_are_listed():
    with Server(THERMOSTAT, sim("pressure")) as server:
        assert "add one of these to the link: /1 (" in ncap("read", server.url, status=1).stderr
        assert "pressure" in ncap("read", server.url + "/2").stdout
        assert "3" in ncap("read", server.url + "/3", status=1).stderr.split("/3: ")[1]


def test_what_needs_the_wires_refuses(server, tmp_path):
    assert "http://" in ncap("check", server.url, status=2).stderr
    assert "be traced" in ncap("read", server.url, "--trace", tmp_path / "t", status=2).stderr
    assert "https://" in ncap("read", THERMOSTAT, "--ca-file", "x", status=2).stderr


@pytest.mark.parametrize("rest", ["", "127.0.0.1:0", "127.0.0.1:x", "me@127.0.0.1", "[::1"])
def test_a_malformed_address(rest):
    assert "HOST:PORT" in ncap("info", "http://" + rest, status=2).stderr


def test_a_proxy_in_the_environment_is_not_used(server):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{closed.getsockname()[1]}"
        ncap("read", server.url, env={**os.environ, "http_proxy": address})
        assert "cannot connect" in ncap("read", f"http://{address}", status=1).stderr


def test_a_frozen_server_ends_a_watch_and_an_attempt_to_connect():
    with Server(THERMOSTAT) as server:
        watch = start("watch", server.url)
        assert "temperature" in watch.stdout.readline()
        server.process.send_signal(signal.SIGSTOP)
        try:
            assert "no answer within 5 s" in ncap("info", server.url, status=1).stderr
            assert "stopped answering" in failure_of(watch)
        finally:
            server.process.send_signal(signal.SIGCONT)


def test_a_watch_ends_when_the_stim_goes(tmp_path):
    with ForeignStim(tmp_path / "s") as stim, Server(stim.link) as server:
        watch = start("watch", server.url, "--rate", "20")
        assert watch.stdout.readline()
        stim.unplug = lambda event: True
        assert "STIM" in failure_of(watch)


def test_a_watch_refuses_a_channel_whose_calibration_is_damaged(tmp_path):
    (tmp_path / "damaged.xml").write_text("""<stim strict="false"><channel type="sensor">
      <data bits="8"/><range unit="V" min="0" max="1"/><checksum teds="calibration" value="1"/>
      <calibration><point raw="0" value="0"/><point raw="255" value="1"/></calibration>
    </channel></stim>""")
    with Server(f"sim:{tmp_path}/damaged.xml") as server:
        assert "bad checksum" in ncap("watch", server.url, status=1).stderr


@pytest.mark.parametrize("killed", [True, False])
def test_a_write_without_an_answer_is_uncertain_and_done_once(tmp_path, killed):
    with ForeignStim(tmp_path / "s", stall=lambda event: event == Trigger(ACTUATOR)) as stim:
        server = Server(stim.link, "--timeout", PATIENCE)
        try:
            write = start("write", server.url, "2", "7", *([] if killed else ["--timeout", "2"]))
            wait_for(lambda: stim.applied)
            if killed:
                server.process.kill()
            assert "uncertain" in failure_of(write)
        finally:
            server.process.kill()
            server.stop()
        assert stim.applied == [7]


def test_tokens_and_tls(tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    run(need("openssl"), "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
        "-nodes", "-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1",
        "-keyout", key, "-out", certificate)
    (tmp_path / "tokens").write_text(f"ncap-tokens 1\nread-only test {TOKEN}\n")
    (tmp_path / "tokens").chmod(0o600)
    (tmp_path / "token").write_text(f"\ufeff{TOKEN}\r\n", encoding="utf-8")
    with Server(THERMOSTAT, "--tokens", tmp_path / "tokens",
                "--tls-certificate", certificate, "--tls-key", key) as server:
        trusting = ["read", server.url, "--ca-file", certificate]
        allowed = {**os.environ, "NCAP_TOKEN": TOKEN}
        ncap(*trusting, env=allowed)
        ncap(*trusting, "--token-file", tmp_path / "token")
        assert "needs a token" in ncap(*trusting, status=1).stderr
        assert "refused the token" in ncap(
            *trusting, env={**os.environ, "NCAP_TOKEN": "wrong"}, status=1).stderr
        assert "signed certificate; to trust it" in ncap("read", server.url, status=1).stderr
        assert "is not for localhost" in ncap(
            "read", f"https://localhost:{server.port}", "--ca-file", certificate, status=1).stderr
        assert "write https://" in ncap("read", f"http://127.0.0.1:{server.port}", status=1).stderr


def test_tls_to_a_server_that_has_none(server):
    assert "write http://" in ncap("read", f"https://127.0.0.1:{server.port}", status=1).stderr
