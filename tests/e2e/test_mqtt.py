"""An NCAP on a real mosquitto, driven by mosquitto_pub and heard by mosquitto_sub."""
import select
import socket
import socketserver
import struct
import subprocess
import threading
from xml.etree import ElementTree

import pytest

from brokers import Mosquitto, plain_broker, tls_broker  # noqa: F401
from harness import PATIENCE, built_with, ncap, need, shared, teds, wait_for
from serving import Server, sim

pytestmark = built_with("MQTT")

ROOT = "_1451.1.6"
BINARY, CSV = f"{ROOT}/D0/plant/north", f"{ROOT}/C/plant/north"
KEIO = "2400250026002700280029003a0"
APP = f"0x{KEIO}30f0f"


class Listener:
    """Hears every topic."""

    def __init__(self, broker):
        self.broker = broker
        self.heard = []
        broker.publish("ready", b"1", "-r")
        self.process = subprocess.Popen(
            [need("mosquitto_sub", "mosquitto-clients"), *broker.client_options, "-t", "#",
             "-F", "%t %x"], stdout=subprocess.PIPE, encoding="utf-8")
        self.thread = threading.Thread(target=self.collect)
        self.thread.start()
        self.take("ready")

    def collect(self):
        for line in self.process.stdout:
            topic, payload = line.rstrip("\n").rsplit(" ", 1)
            self.heard.append((topic, bytes.fromhex(payload)))

    def matching(self, topic, start):
        return [one for one in list(self.heard) if one[0] == topic and one[1].startswith(start)]

    def take(self, topic, start=b""):
        found = wait_for(lambda: self.matching(topic, start))[0]
        self.heard.remove(found)
        return found[1]

    def line(self, start, topic=CSV):
        return self.take(topic, start.encode()).decode().split(",")[4:]

    def binary(self, command):
        self.broker.publish(BINARY, command)
        return self.take(BINARY, command[:2] + b"\2")

    def ask(self, service, fields=""):
        """The fields of the reply, from the error code on."""
        self.broker.publish(CSV, f"{service},1,0,{APP}{fields and ','}{fields}".encode())
        return self.line(f"{service},2,")

    def learn(self, tims=1):
        self.ncap = self.line("1,1,3,", f"{ROOT}/C.A/")[0]

        def all_present():
            reply = self.ask("1,9", self.ncap)
            return int(reply[3]) == tims and reply[4].split(":")
        self.tims = wait_for(all_present)
        self.at = f"{self.ncap},{self.tims[0]}"

    def __enter__(self):
        return self

    def __exit__(self, *rest):
        self.process.terminate()
        self.process.wait(PATIENCE)
        self.thread.join()
        self.process.stdout.close()


@pytest.fixture(name="client")
def listening_client(broker):
    with Listener(broker) as client:
        yield client


def serve(broker, *options, stims=1):
    return Server(*[sim("thermostat")] * stims, "--mqtt", f"{broker.url}/plant/north", *options)


def write_site(folder, broker, attributes="", children="", rest=""):
    path = folder / "site.xml"
    path.write_text(f"""<site><mqtt url="{broker.url}/plant/north" {attributes}>{children}</mqtt>
        <stim name="lab" link="{sim('thermostat')}">{rest}</stim></site>""")
    return path


def fan(server):
    return server.request("GET", "stims/1/channels/2/value").json.get("value")


def vector(name):
    return bytes.fromhex(shared(f"vectors/mqtt/msg-{name}.hex").read_text())


@pytest.mark.parametrize("dialect", ["standard", "keio"])
def test_every_captured_command_is_answered(broker, client, tmp_path, dialect):
    keio = dialect == "keio"
    # The captured write is to a TIM that is not there, and the TEDS is one of channel 0.
    errors = {"2,7": 2, "3,2": 0 if keio else 16}
    site = write_site(tmp_path, broker, f'id="{KEIO}10f0f" dialect="{dialect}" writes="true"',
                      f'<tim stim="lab" id="{KEIO}20f03"/>')
    with Server("--site", site):
        client.learn()
        replies = {}
        for path in sorted(shared("vectors/mqtt").glob("msg-*-1.hex")):
            command = bytes.fromhex(path.read_text())
            service = f"{command[0]},{command[1]}"
            reply = replies[service] = client.binary(command)
            assert struct.unpack(">HH", reply[3:7]) == (len(reply) - 5 - keio,
                                                        errors.get(service, 0)), service
            assert reply[7:39] == bytes.fromhex(f"{KEIO}30f0f{KEIO}10f0f")
        assert len(replies) == 7
        assert replies["1,8"][5:] == vector("1-8-2")[5:].replace(b"ncap0", b"north")
        assert replies["1,9"][39:] == bytes.fromhex(f"0001{KEIO}20f03") + b"lab\0"
        assert replies["1,10"][55:] == b"\0\2\0\1\0\2temperature\0fan\0"
        assert replies["2,7"][5:] == vector("2-7-2")[5:]
        assert replies["4,1"][5:] == vector("4-1-2")[5:].replace(b"ncap0", b"north")
        value, time = replies["2,1"][57:].split(b"\0", 1)
        assert 296 < float(value) < 306 and len(time) == (8 if keio else 10)
        assert client.take(BINARY, bytes([4, 1 if keio else 2, 4]))[5:59] == vector("4-1-4")[5:59]

        rows = shared("vectors/mqtt/text-messages.tsv").read_text().splitlines()
        commands = [row.split("\t")[1].split(",") for row in rows if "/C/" in row]
        commands = [fields for fields in commands if fields[2] == "1"]
        assert len(commands) == 7
        broker.publish(CSV, "\r\n".join(map(",".join, commands)).encode())
        for fields in commands:
            service = ",".join(fields[:2])
            assert client.line(f"{service},2,")[:2] == [str(errors.get(service, 0)), APP]


def test_ids_are_stable_and_differ_and_departures_are_told(broker, client):
    with serve(broker, stims=2):
        client.learn(2)
        first = [client.ncap, *client.tims]
        assert len(set(first)) == 3
        assert 296 < float(client.take(f"{ROOT}/D/plant/north/2/1")) < 306
        assert client.line(f"1,6,3,0,{client.at},2", f"{ROOT}/C.A/")[3] == "fan"
        broker.publish(f"{ROOT}/D0", b"\1\x08\1\0\x10" + bytes(16))
        assert b"north\0" in client.take(f"{ROOT}/D0", b"\1\x08\2")
    client.line(f"1,5,3,0,{client.at}", f"{ROOT}/C.A/")
    departure = b"\1\2\3\0\x10" + bytes.fromhex(client.ncap[2:])
    assert client.take(f"{ROOT}/D0.A/", b"\1\2") == departure

    server = serve(broker, stims=2)
    try:
        client.learn(2)
    finally:
        server.process.kill()
        server.stop()
    assert [client.ncap, *client.tims] == first
    assert client.take(f"{ROOT}/D0.A/", b"\1\2") == departure


def test_several_channels_and_tims(broker, client):
    with serve(broker, "--mqtt-writes", stims=2) as server:
        client.learn(2)
        both = f"{client.ncap},2,{':'.join(client.tims)}"
        assert client.ask("2,11", f"{both},1:1,2:2,5,12:0,0")[0] == "0"
        reply = client.ask("2,5", f"{both},2:1,1:2:2,5,0")
        assert reply[5:7] == ["2:1", "1:2:2"] and reply[7].split(":")[1:] == ["12", "0"]
        assert client.ask("2,3", f"{client.at},2,2:1,5,0")[6].startswith("12:")
        for bad in "13", "", "0x1", "nan", "1;1":
            assert client.ask("2,11", f"{both},1:1,2:2,5,0:{bad},0")[0] == "13"
        assert client.ask("2,9", f"{client.at},2,2:1,5,0:300,0")[0] == "13"
        assert fan(server) == 12
        assert f"write by MQTT app {APP}: PUT /api/v1/stims/2/channels/2/value" in server.log()


def test_teds_are_those_of_2024(broker, client, tmp_path):
    with serve(broker):
        client.learn()
        ids = bytes.fromhex(f"{APP},{client.at}".replace("0x", "").replace(",", ""))
        meta = client.binary(b"\3\2\1\0\0" + ids + struct.pack(">HBIQ", 0, 1, 0, 0))[61:]
        assert ids[32:] in meta
        (tmp_path / "meta.bin").write_bytes(meta)
        assert "2024" in teds("show", tmp_path / "meta.bin").stdout
        rest = client.binary(b"\3\2\1\0\0" + ids + struct.pack(">HBIQ", 0, 1, 9, 0))[61:]
        assert rest == meta[9:]
        assert client.ask("3,1", f"{client.at},0,1,0")[-1] == str(len(meta))
        (xml,) = client.ask("3,2", f"{client.at},1,3,0,0")[6:]
        assert ElementTree.fromstring(xml)[0].get("kind") == "channel" and "373.15" in xml


def test_writes_are_off_unless_enabled(broker, client):
    with serve(broker) as server:
        client.learn()
        assert client.ask("2,7", f"{client.at},2,5,12,0")[0] == "14"
        assert fan(server) != 12
        assert "writes over MQTT are off" in server.log()


def test_retained_commands_and_site_limits(broker, client, tmp_path):
    site = write_site(tmp_path, broker, 'writes="true"', rest='<channel name="fan" min="6 V"/>')
    with Server("--site", site):
        client.learn()
        assert client.ask("2,7", f"{client.at},2,5,0,0")[0] == "13"
        broker.publish(CSV, f"2,7,1,0,{APP},{client.at},2,5,12,0".encode(), "-r")
        assert client.line("2,7,2,")[0] == "13"
    with Server("--site", site) as server:
        assert client.line("2,7,2,")[0] == "13"
        assert fan(server) != 12 and "was retained" in server.log()
        assert client.ask("2,7", f"{client.at},2,5,12,0")[0] == "0"
        assert fan(server) == 12


def test_a_code_that_does_not_fit_stops_the_whole_write(broker, client, tmp_path):
    output = '<channel name="%s" type="actuator"><data model="integer" bits="8"/></channel>'
    (tmp_path / "plain.xml").write_text(f"<stim>{output % 'one'}{output % 'two'}</stim>")
    with Server(f"sim:{tmp_path}/plain.xml", "--mqtt", f"{broker.url}/plant/north",
                "--mqtt-writes") as server:
        client.learn()
        assert client.ask("2,9", f"{client.at},2,1:2,5,9:300,0")[0] == "13"
        assert server.request("GET", "stims/1/channels/1/value").error["code"] == "no_value"
        assert client.ask("2,9", f"{client.at},2,1:2,5,9:200,0")[0] == "0"
        assert fan(server) == 200


class OldBroker(socketserver.BaseRequestHandler):
    """Relays to the real one, after giving version 5 each of the server's `rebuffs`."""

    def handle(self):
        connect = self.request.recv(4096)
        self.server.versions.append(connect[connect.index(b"MQTT") + 4])
        if self.server.versions[-1] == 5 and self.server.rebuffs:
            self.request.sendall(self.server.rebuffs.pop())
            return
        with socket.create_connection(("127.0.0.1", self.server.real_port)) as real:
            other_end = {real: self.request, self.request: real}
            source, data = self.request, connect
            while data:
                other_end[source].sendall(data)
                source = select.select(list(other_end), [], [])[0][0]
                data = source.recv(4096)


@pytest.mark.parametrize("rebuffs, versions", [
    ([b"\x20\x02\x00\x01"], [5, 4]), ([b""], [5, 5]), ([b""] * 3, [5, 5, 5, 4])],
    ids=["refusal", "one silence", "three silences"])
def test_only_an_old_broker_gets_version_3(broker, client, rebuffs, versions):
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), OldBroker) as relay:
        relay.rebuffs, relay.versions, relay.real_port = list(rebuffs), [], broker.port
        threading.Thread(target=relay.serve_forever, args=[0.01], daemon=True).start()
        url = f"mqtt://127.0.0.1:{relay.server_address[1]}/plant/north"
        try:
            with Server(sim("thermostat"), "--mqtt", url) as server:
                client.learn()
                assert relay.versions == versions
                assert ("only MQTT 3.1.1" in server.log()) == (versions[-1] == 4)
        finally:
            relay.shutdown()


def test_an_owned_actuator_is_locked(broker, client, tmp_path):
    site = write_site(tmp_path, broker, 'writes="true"')
    site.write_text(site.read_text().replace("</site>", """<on-off name="cooler" setpoint="90 degC"
        input="lab/temperature" output="lab/fan" hysteresis="1 K"
        above="12 V" below="0 V"/></site>"""))
    with Server("--site", site) as server:
        client.learn()
        wait_for(lambda: fan(server) == 0)
        assert client.ask("2,7", f"{client.at},2,5,12,0")[0] == "14"
        assert fan(server) == 0


def test_subscriptions_are_renewed_ended_and_bounded(broker, client):
    with serve(broker) as server:
        def count():
            return server.metrics()["ncap_mqtt_subscriptions"]
        client.learn()
        number = client.ask("4,1", f"{client.at},1,,me,0.02,0")[-1]
        assert client.ask("4,1", f"{client.at},1,,me,0.01,0")[-1] == number
        times = [float(client.line("4,2,4,")[-1]) for _ in range(5)]
        assert times == sorted(set(times))
        assert [client.ask("4,3", f"{client.at},1,{number}")[0] for _ in range(2)] == ["0", "2"]
        assert client.ask("4,1", f"{client.at},1,300,me,0,0")[0] == "13"

        number = client.ask("4,10", "0.02,0.3")[-1]
        assert client.line("4,11,4,")[:2] == [client.ncap, number]
        wait_for(lambda: count() == 0)

        codes = [client.ask("4,4", f"{client.at},{n},{':'.join('2' * n)},,me,0,0")[0]
                 for n in range(1020, 1025)]
        assert codes == ["0"] * 4 + ["19"] and count() == 4


def test_mistakes_get_errors_and_are_counted(broker, client):
    with serve(broker) as server:
        client.learn()
        for service, fields, code in [
                ("2,2", f"{client.at},1,4,0,0,0", "11"), ("2,1", f"{client.at},3,5,0", "2"),
                ("2,1", f"{APP},{client.tims[0]},1,5,0", "2"),
                ("1,10", f"{client.ncap},{APP}", "2"),
                ("2,1", f"{client.at},65537,5,0", "5"), ("2,3", f"{client.at},2,1,5,0", "5")]:
            assert client.ask(service, fields)[0] == code, fields
        broker.publish(BINARY, b"\2")
        broker.publish(CSV, b"hello\n\xff\0")
        assert client.binary(b"\2\5\1\0\0" + b"\xff" * 40)[5:7] == b"\0\5"
        assert client.ask("2,1", f"{client.at},1,5,0")[0] == "0"
        assert server.metrics()["ncap_mqtt_malformed_total"] == 6
        # A refusal has all its fields: the error, three ids, a channel, an empty value and a time.
        assert len(client.binary(b"\2\1\1\0\0\xff")) == 5 + 2 + 3 * 16 + 2 + 1 + 10


def test_an_absent_or_restarted_broker_costs_a_gap(tmp_path):
    broker = Mosquitto(tmp_path)
    with serve(broker) as server:
        for gaps in 1, 2:
            wait_for(lambda: server.metrics()["ncap_mqtt_gaps_total"] == gaps)
            with broker, Listener(broker) as client:
                wait_for(lambda: server.metrics()["ncap_mqtt_connected"])
                client.take(f"{ROOT}/D/plant/north/1/1")
                assert client.ask("1,8")[3] == "north"


def test_tls_and_passwords(secure_broker, tmp_path):
    site = write_site(tmp_path, secure_broker, 'password-file="password" ca-file="broker.pem"')
    with Listener(secure_broker) as client, Server("--site", site):
        client.learn()
    secure_broker.password_file.write_text("wrong\n")
    with Server("--site", site) as server:
        wait_for(lambda: "not authori" in server.log().lower())
        assert server.metrics()["ncap_mqtt_connected"] == 0


@pytest.mark.parametrize("path, words", [("north", "LOCATION/NAME"), ("plant/+", "+ or #")])
def test_a_bad_url_is_explained(broker, path, words):
    done = ncap("serve", sim("thermostat"), "--mqtt", f"{broker.url}/{path}", status=2)
    assert words in done.stderr
