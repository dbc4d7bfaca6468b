"""The Modbus server against mbpoll and raw frames, and the PLC block against that server."""
import contextlib
import re
import select
import signal
import socket
import struct
import subprocess

import pytest

from harness import DEVICES, NCAP, PATIENCE, SOURCE, built_with, ncap, need, run, wait_for
from serving import Server, sim

pytestmark = built_with("Modbus")

THERMOSTAT = sim("thermostat")
LAB = f'<stim name="lab" link="{THERMOSTAT}"/>'
ANY_PORT = ("--modbus", "127.0.0.1:0")
PLANT = LAB + """
<on-off name="cooler" input="lab/temperature" output="lab/fan" start="false"
        setpoint="-5 degC" hysteresis="1 K" above="12 V" below="0 V"/>
<modbus listen="127.0.0.1:0" writes="true" word-order="low-first" max-connections="4">
  <register tag="cooler/setpoint" address="0" type="int16" unit="degC" scale="0.1"/>
  <register tag="lab/fan" address="1" type="float32"/>
  <register tag="cooler/setpoint" address="3" type="int32" unit="degC" scale="0.001"/>
  <register tag="cooler/setpoint" address="10" type="uint16" unit="degC"/>
  <register tag="cooler/setpoint" address="11" type="uint16" unit="V"/>
  <register tag="lab/temperature" address="12" type="uint16"/>
  <register tag="nothing" address="13" type="uint16"/>
  <register tag="lab/fan" table="coil" address="0"/>
</modbus>"""


@pytest.fixture(autouse=True, scope="module")
def built_with_modbus():
    tried = subprocess.run([NCAP, "modbus-map", THERMOSTAT], capture_output=True, timeout=PATIENCE)
    if b"built without Modbus" in tried.stderr:
        pytest.skip("libmodbus is missing (Debian: libmodbus-dev)")


def site(folder, body, name="site.xml"):
    (folder / name).write_text(f'<site version="1">{body}</site>')
    return "--site", folder / name


def port_of(server):
    return int(re.search(r"Modbus on \S+ port (\d+)", server.log())[1])


def connect(server):
    return socket.create_connection(("127.0.0.1", port_of(server)), timeout=PATIENCE)


def frame(request):
    return struct.pack(">HHHB", 7, 0, len(request) + 1, 1) + request


def answer(stream):
    """The reply after its function code, or the number of its exception."""
    reply = stream.read(struct.unpack(">HHHB", stream.read(7))[2] - 1)
    return reply[1] if reply[0] & 0x80 else reply[1:]


def ask(server, function, address, word, data=b""):
    with connect(server) as client, client.makefile("rb") as stream:
        client.sendall(frame(struct.pack(">BHH", function, address, word) + data))
        return answer(stream)


def put(server, address, *words):
    data = struct.pack(f">B{len(words)}H", 2 * len(words), *words)
    return ask(server, 16, address, len(words), data)


def low_first(number):
    return struct.unpack("<HH", struct.pack("<f", number))


def mbpoll(server, options, *values):
    done = run(need("mbpoll"), "-p", str(port_of(server)), "-0", "-1", "-o", "10",
               *options.split(), "127.0.0.1", *values)
    return [float(text) for text in re.findall(r"^\[\d+\]:\s+(\S+)", done.stdout, re.M)]


def value(server, tag):
    reply = server.request("GET", f"objects/{tag}/Read")
    return reply.json["results"][0]["value"] if reply.status == 200 else None


def write(server, tag, number):
    return server.request("POST", f"objects/{tag}/Write", {"arguments": [number]})


def test_the_map_from_the_teds_is_printed_and_served():
    lines = ncap("modbus-map", sim("weather"), THERMOSTAT).stdout.splitlines()
    assert [line.split() for line in lines[-3:]] == [
        ["input", "1000", "float32", "1", "K", "2/temperature"],
        ["holding", "1002", "float32", "1", "V", "2/fan"],
        ["coil", "1001", "bit", "1", "-", "2/fan"]]
    with Server(sim("weather"), THERMOSTAT, *ANY_PORT, "--modbus-writes") as server:
        wait_for(lambda: "STIM 2" in server.log())
        assert 296 < mbpoll(server, "-t 3:float -B -r 1000")[0] < 306
        assert ask(server, 3, 1002, 2) == 4
        mbpoll(server, "-t 0 -r 1001", "1")
        assert mbpoll(server, "-t 4:float -B -r 1002") == [12]
        assert mbpoll(server, "-t 0 -r 1001") == [1]
        mbpoll(server, "-t 4:float -B -r 1002", "0")
        assert value(server, "2/fan") == 0
        assert "write by Modbus at 127.0.0.1: coil 1001, 2/fan = 12 -> done" in server.log()
        assert [ask(server, 4, address, 2) for address in (1001, 1002, 1004, 2000)] == [2] * 4


def test_a_fraction_is_kept_and_a_code_that_does_not_fit_stops_the_whole_write(tmp_path):
    output = '<channel name="%s" type="actuator"><data model="integer" bits="8"/></channel>'
    (tmp_path / "plain.xml").write_text(f"""<stim>{output % "one"}{output % "two"}
        <channel name="real" type="actuator"><data model="single"/></channel></stim>""")
    with Server(f"sim:{tmp_path}/plain.xml", *ANY_PORT, "--modbus-writes") as server:
        wait_for(lambda: write(server, "1/real", 0.375).status == 200)
        assert mbpoll(server, "-t 4:float -B -r 4") == [0.375]
        assert put(server, 0, 0, 7, 0, 300) == 3
        assert value(server, "1/one") is None


def test_writes_are_off_and_an_absent_stim_is_an_exception(tmp_path):
    with Server(THERMOSTAT, f"pins:{tmp_path}/none", *ANY_PORT) as server:
        assert ask(server, 5, 1, 0xFF00) == 1
        assert value(server, "1/fan") is None
        assert "writes are off" in server.log()
        assert ask(server, 4, 1000, 2) == 11
        assert server.metrics()["ncap_modbus_exceptions_total"] == 2


def test_another_address_needs_consent():
    refused = ncap("serve", THERMOSTAT, "--listen", "127.0.0.1:0", "--modbus", "0.0.0.0:0",
                   status=1)
    assert "--modbus-anybody" in refused.stderr


def test_a_site_map_scales_checks_and_respects_owners(tmp_path):
    arguments = site(tmp_path, PLANT)
    run(need("xmllint"), "--noout", "--schema", SOURCE / "ncap/site/site.xsd", arguments[1])
    assert re.search(r"holding +0 +int16 +0.1 +degC +cooler/setpoint",
                     ncap("modbus-map", *arguments).stdout)
    with Server(*arguments) as server:
        wait_for(lambda: "present" in server.log())
        assert ask(server, 3, 0, 1) == struct.pack(">Bh", 2, -50)
        assert mbpoll(server, "-t 4:int -r 3") == [-5000]
        assert [ask(server, 3, address, 1) for address in (10, 11, 13)] == [4, 4, 11]
        assert [ask(server, 6, address, 0) for address in (1, 2, 12)] == [2, 2, 2]
        for bad in (13, float("nan")):
            assert put(server, 0, 100, *low_first(bad)) == 3
        assert value(server, "cooler/setpoint") == pytest.approx(268.15)
        assert put(server, 0, 100, *low_first(12)) == struct.pack(">HH", 0, 3)
        assert value(server, "cooler/setpoint") == pytest.approx(283.15)
        assert mbpoll(server, "-t 4:float -r 1") == [12]
        assert server.request("POST", "objects/cooler/Start", {}).status == 200
        assert ask(server, 5, 0, 0) == 6
        assert value(server, "lab/fan") == 12


@pytest.mark.parametrize("old, new", [("800001", "800002"), ('"temperature"', '"oven"')])
def test_a_swap_is_noticed_across_a_restart(tmp_path, old, new):
    other = tmp_path / "other.xml"
    other.write_text((DEVICES / "thermostat.xml").read_text().replace(old, new))

    def refused(link):
        with Server(link, *ANY_PORT, "--state", tmp_path) as server:
            wait_for(lambda: "present" in server.log())
            return ask(server, 4, 0, 2) == 11

    assert [refused(link) for link in (THERMOSTAT, f"sim:{other}", THERMOSTAT)] == [
        False, True, False]
    (tmp_path / "modbus-stims").write_text("ncap-modbus-stims 1\n")
    assert not refused(f"sim:{other}")


def test_silent_and_malformed_clients_stall_nobody(tmp_path):
    read = frame(struct.pack(">BHH", 3, 0, 1))
    with Server(*site(tmp_path, PLANT)) as server, contextlib.ExitStack() as stack:
        good = stack.enter_context(connect(server))
        stream = stack.enter_context(good.makefile("rb"))
        for request, exception in [(b"\x2b", 1), (b"\x03", 3), (b"\x03\0\0\0\0", 3),
                                   (b"\x03\0\0\0\x7e", 3), (b"\x05\0\0\x12\x34", 3),
                                   (b"\x10\0\0\0\x02\x04\0\0", 3), (b"\x03\xff\xff\0\x02", 2)]:
            good.sendall(frame(request))
            assert answer(stream) == exception
        for _ in range(8):
            stack.enter_context(connect(server)).sendall(read[:9])
        with connect(server) as stranger:
            stranger.sendall(b"GET / HT")
            assert stranger.recv(1) == b""
        good.sendall(read * 3)
        assert [answer(stream) for _ in range(3)] == [struct.pack(">Bh", 2, -50)] * 3
        assert server.metrics()["ncap_modbus_connections"] <= 4


def test_a_peers_parameter_has_a_register(tmp_path):
    with Server(*site(tmp_path, LAB)) as peer:
        gateway = f"""<peer name="x" url="{peer.url}"/><modbus listen="127.0.0.1:0" writes="true">
            <register tag="x/lab/fan" address="0" type="uint16"/></modbus>"""
        with Server(*site(tmp_path, gateway, "gateway.xml")) as server:
            wait_for(lambda: value(server, "x/peer:connected"))
            assert ask(server, 6, 0, 12) == struct.pack(">HH", 0, 12)
            assert value(peer, "lab/fan") == 12
            assert ask(server, 3, 0, 1) == struct.pack(">BH", 2, 12)


def plc(port, more=""):
    return f"""
<plc name="p" host="127.0.0.1" port="{port}" word-order="low-first" rate="50 Hz" timeout="1 s">
  <register name="set" address="0" type="int16" unit="degC" scale="0.1" writable="true"
            max="50 degC"/>
  <register name="fine" address="3" type="int32" unit="degC" scale="0.001"/>
  <register name="missing" address="99" type="uint16"/>
  <register name="fan" table="coil" address="0" writable="true"/>
</plc>{more}"""


def test_a_plc_is_polled_lost_and_found_without_replay(tmp_path):
    arguments = site(tmp_path, PLANT)
    with Server(*arguments) as first:
        port = port_of(first)
        client = site(tmp_path, plc(port), "client.xml")
        run(need("xmllint"), "--noout", "--schema", SOURCE / "ncap/site/site.xsd", client[1])
        with Server(*client) as server:
            assert wait_for(lambda: value(server, "p/fine")) == pytest.approx(268.15)
            assert write(server, "p/set", 300.15).status == 200
            assert value(first, "cooler/setpoint") == pytest.approx(300.15)
            assert write(server, "p/set", 400).error["code"] == "out_of_range"
            assert write(server, "p/fine", 300).error["code"] == "read_only"
            assert write(server, "p/fan", 0.5).error["code"] == "out_of_range"
            assert value(server, "p/missing") is None

            first.process.send_signal(signal.SIGSTOP)
            try:
                assert write(server, "p/set", 310.15).status >= 500
                assert value(server, "p/fine") is None
                assert server.metrics()['ncap_plc_connected{plc="p"}'] == 0
                assert write(server, "p/set", 311.15).status >= 500
            finally:
                first.process.terminate()
                first.process.send_signal(signal.SIGCONT)
            first.process.wait(PATIENCE)
            with Server(*arguments, "--modbus", f"127.0.0.1:{port}") as second:
                assert wait_for(lambda: value(server, "p/fine")) == pytest.approx(268.15)
                assert "write by" not in second.log()


def test_a_block_controls_a_plc_and_leaves_it_safe(tmp_path):
    block = """<on-off name="b" input="p/fine" output="p/fan" setpoint="0 degC" hysteresis="1 K"
                       above="1" below="0" safe="0"/>"""
    with Server(*site(tmp_path, PLANT)) as plant:
        with Server(*site(tmp_path, plc(port_of(plant), block), "client.xml")) as server:
            wait_for(lambda: value(plant, "lab/fan") == 0)
            assert write(plant, "cooler/setpoint", 300).status == 200
            wait_for(lambda: value(plant, "lab/fan") == 12)
            assert write(server, "p/fan", 0).status == 409
        assert value(plant, "lab/fan") == 0


def test_a_safe_value_gets_into_a_full_queue_and_its_failure_is_told(tmp_path):
    block = """<on-off name="b" input="p/fine" output="p/fan" setpoint="0 degC" hysteresis="1 K"
                       above="0" below="1" safe="0"/>"""

    def operate(operation):
        assert server.request("POST", f"objects/b/{operation}", {}).status == 200

    with Server(*site(tmp_path, PLANT)) as plant:
        patient = plc(port_of(plant), block).replace('timeout="1 s"', 'timeout="30 s"')
        with Server(*site(tmp_path, patient, "client.xml")) as server, \
                contextlib.ExitStack() as readers:
            wait_for(lambda: value(plant, "lab/fan") == 12)
            plant.process.send_signal(signal.SIGSTOP)
            try:
                waiting = [readers.enter_context(server.connect()) for _ in range(260)]
                for reader in waiting:
                    reader.sendall(b"GET /api/v1/objects/p/fine/UpdateAndRead HTTP/1.1\r\n\r\n")
                refused = wait_for(lambda: select.select(waiting, [], [], 0)[0])
                assert refused[0].recv(12) == b"HTTP/1.1 503"
                operate("Stop")
            finally:
                plant.process.send_signal(signal.SIGCONT)
            wait_for(lambda: value(plant, "lab/fan") == 0)
            assert server.get("objects/b")["problem"] is None

            operate("Start")
            plant.stop()
            wait_for(lambda: value(server, "p/connected") == 0)
            operate("Stop")
            assert server.get("objects/b")["problem"] == "a safe value could not be written"


@pytest.mark.parametrize("body, words", [
    ('<modbus><register tag="a" address="0" type="int32"/>'
     '<register tag="b" address="1" type="int16"/></modbus>', "overlaps"),
    ('<modbus><register tag="a" address="65535" type="float32"/></modbus>', "beyond 65535"),
    ('<modbus><register tag="a" address="0"/></modbus>', "give a type"),
    ('<modbus><register tag="a" address="0" table="coil" scale="2"/></modbus>', "a bit has no"),
    ('<plc name="p" host="localhost"/>', "at least one"),
    ('<plc name="p" host="localhost"><register name="a" address="0" table="discrete" '
     'writable="true"/></plc>', "only holding registers and coils"),
])
def test_mistakes_in_the_site_are_named(tmp_path, body, words):
    errors = ncap("modbus-map", *site(tmp_path, body), status=1).stderr
    assert "site.xml:1" in errors and words in errors
