"""Two servers, of which one uses the other's objects."""
import json
import signal
import socket
from contextlib import ExitStack

import pytest

from cosim import c_stim
from foreign_stim import ACTUATOR, ForeignStim, Trigger
from harness import DEVICES, PATIENCE, ncap, wait_for
from serving import Server, sim
from sockets import Socket

THERMOSTAT = sim("thermostat")
TEMPERATURE = "hall/lab/temperature"
READ, WRITE = "Read", "WriteAndUpdate"

# Any temperature is above this setpoint, so the fan runs whenever the input has a value.
COOLER = ('<on-off name="cooler" input="{}" output="{}" setpoint="1 K" hysteresis="1 K" '
          'above="12 V" below="0 V" {}/>')
FOLLOWER = (f'<stim name="here" link="{THERMOSTAT}"><channel name="fan" safe="0 V"/></stim>'
            + COOLER.format(TEMPERATURE, "here/fan", ""))


class Pair:
    """Starts either end, as often as wanted. The far one keeps its port."""

    def __init__(self, folder, stack):
        self.folder = folder
        self.stack = stack
        # Bound but not listening, it keeps the port from others while the far end is down.
        holder = stack.enter_context(socket.socket())
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{holder.getsockname()[1]}"

    def start(self, name, elements, **options):
        site = self.folder / f"{name}.xml"
        site.write_text(f'<site version="1">{elements}</site>')
        server = Server("--site", site, **options)
        self.stack.callback(self.end, server)
        return server

    @staticmethod
    def end(server):
        killed = server.process.poll() == -signal.SIGKILL
        assert server.stop() == 0 or killed, server.log()

    def far(self, link=THERMOSTAT):
        return self.start("far", f'<stim name="lab" link="{link}" timeout="{PATIENCE} s"/>',
                          listen=self.address)

    def near(self, elements=""):
        return self.start("near", f'<peer name="hall" url="http://{self.address}"/>{elements}')


@pytest.fixture(name="pair")
def two_servers(tmp_path):
    with ExitStack() as stack:
        yield Pair(tmp_path, stack)


def kill(server):
    server.process.kill()
    server.process.wait(PATIENCE)


def value(server, tag):
    return (server.get(f"objects/{tag}").get("sample") or {}).get("value")


def perform(server, tag, operation, *arguments):
    return server.request("POST", f"objects/{tag}/{operation}", {"arguments": arguments})


def await_connection(near):
    wait_for(lambda: value(near, "hall/peer:connected") == 1)


def await_following(near):
    wait_for(lambda: value(near, "here/fan") == 12)
    first = near.get(f"objects/{TEMPERATURE}")
    assert first["unit"] == "K"
    wait_for(lambda: near.get(f"objects/{TEMPERATURE}")["sample"] != first["sample"])


def await_safety(near):
    wait_for(lambda: value(near, "here/fan") == 0)
    assert value(near, TEMPERATURE) is None


def test_a_block_follows_a_peers_sensor_across_restarts_of_each_end(pair):
    near = pair.near(FOLLOWER)
    await_safety(near)
    far = pair.far()
    await_following(near)

    kill(far)
    await_safety(near)
    assert perform(near, TEMPERATURE, READ).error["code"] == "absent"
    assert b'ncap_peer_connected{peer="hall"} 0' in near.request("GET", "/metrics").body
    pair.far()
    await_following(near)
    assert b'ncap_peer_connections_total{peer="hall"} 2' in near.request("GET", "/metrics").body

    kill(near)
    await_following(pair.near(FOLLOWER))


def test_a_swap_at_the_peer_takes_the_value_away_and_brings_it_back(pair):
    stim = pair.stack.enter_context(c_stim(DEVICES / "thermostat.xml"))
    pair.far(stim.link)
    near = pair.near(FOLLOWER)
    await_following(near)
    stim.process.send_signal(signal.SIGUSR1)
    await_safety(near)
    assert perform(near, TEMPERATURE, READ).status != 200
    stim.process.send_signal(signal.SIGUSR2)
    await_following(near)


def test_calls_are_performed_by_the_peer(pair):
    far, near = pair.far(), pair.near()
    await_connection(near)
    applied = perform(near, "hall/lab/fan", WRITE, [12]).json["results"][0]
    assert (applied["value"], applied["unit"]) == (12, "V") == (value(far, "lab/fan"), "V")
    assert perform(near, "hall/1/2", READ).json["results"][0]["time"] == applied["time"]
    assert perform(near, "hall/lab/fan", WRITE, [99]).error["code"] == "out_of_range"
    assert perform(near, "hall/nothing", READ).error["code"] == "not_found"


def test_a_block_drives_a_peers_actuator_and_leaves_it_safe(pair):
    near = pair.near(COOLER.format(TEMPERATURE, "hall/lab/fan", 'safe="0 V"'))
    far = pair.far()
    wait_for(lambda: value(far, "lab/fan") == 12)
    assert perform(near, "hall/lab/fan", WRITE, [1]).error["code"] == "owned"
    kill(far)
    far = pair.far()
    wait_for(lambda: value(far, "lab/fan") == 12)
    assert near.stop() == 0
    assert value(far, "lab/fan") == 0


def test_a_safe_value_gets_past_clients_that_wait_for_the_peer(pair):
    stim = pair.stack.enter_context(ForeignStim(pair.folder / "s"))
    far = pair.start("far", f'<stim name="lab" link="{THERMOSTAT}"/>'
                     f'<stim name="stuck" link="{stim.link}" timeout="{PATIENCE} s"/>',
                     listen=pair.address)
    near = pair.near(COOLER.format(TEMPERATURE, "hall/lab/fan", 'safe="0 V"'))
    wait_for(lambda: value(far, "lab/fan") == 12 and far.get("stims/stuck")["present"])
    stim.stall = lambda event: True
    call = {"path": "/api/v1/objects/hall/stuck/1/UpdateAndRead"}
    with Socket(near) as client:
        for _ in range(65):
            client.wire.send(json.dumps(call))
        assert client.read()["body"]["error"]["code"] == "busy"
        assert perform(near, "cooler", "Stop").status == 200
        wait_for(lambda: value(far, "lab/fan") == 0)
        kill(far)


def test_a_write_that_loses_its_answer_is_uncertain_and_not_replayed(pair):
    stim = pair.stack.enter_context(ForeignStim(pair.folder / "s"))
    far, near = pair.far(stim.link), pair.near()
    await_connection(near)
    stim.stall = lambda event: event == Trigger(ACTUATOR) and not kill(far)
    assert perform(near, "hall/lab/2", WRITE, [7]).error["code"] == "uncertain"
    stim.stall = None
    assert perform(near, "hall/lab/2", WRITE, [8]).error["code"] == "absent"
    pair.far(stim.link)
    await_connection(near)
    assert perform(near, "hall/lab/2", WRITE, [9]).status == 200
    assert stim.applied == [7, 9]


@pytest.mark.parametrize("attributes, words", [
    ('url="127.0.0.1:1"', "http://"),
    ('url="http://127.0.0.1:1/lab"', "leave out /lab"),
    ('url="http://127.0.0.1:1" token-file="missing"', "missing"),
    ('url="http://127.0.0.1:1" token-file="site.xml"', "one token alone"),
    ('url="https://127.0.0.1:1" ca-file="site.xml"', "no certificate"),
])
def test_a_mistake_names_its_line(tmp_path, attributes, words):
    site = tmp_path / "site.xml"
    site.write_text(f'<site version="1">\n<peer name="hall" {attributes}/></site>')
    errors = ncap("serve", "--site", site, "--listen", "127.0.0.1:0", status=1).stderr
    assert "site.xml:2" in errors and words in errors
