"""Simulated sensors and plugs, set through their parameters."""
import pytest

from harness import wait_for
from serving import Server, sim


def write(server, tag, value):
    return server.request("POST", f"objects/{tag}/Write", {"arguments": [value]})


def temperature(server):
    return server.get("stims/1/channels/temperature/value")["value"]


def present(server):
    return server.get("stims")[0]["present"]


def test_a_value_holds_at_once_and_outlasts_unplugging():
    with Server(sim("thermostat")) as server:
        for kelvin in range(280, 370, 9):
            assert write(server, "ncap:sim/1/temperature", kelvin).status == 200
            assert temperature(server) == pytest.approx(kelvin, abs=0.2)
        assert write(server, "ncap:sim/1/sim:plugged", 0).status == 200
        assert server.request("GET", "stims/1/channels/1/value").error["code"] == "absent"
        assert write(server, "ncap:sim/1/1", 350).status == 200
        assert write(server, "ncap:sim/1/sim:plugged", 1).status == 200
        wait_for(lambda: present(server))
        assert temperature(server) == pytest.approx(350, abs=0.2)

        assert server.get("objects/ncap:sim/1/temperature")["unit"] == "K"
        assert write(server, "ncap:sim/1/sim:plugged", 2).error["code"] == "out_of_range"
        for tag in "1/fan", "1/3", "1/0", "2/1":
            assert write(server, f"ncap:sim/{tag}", 1).status == 404


def test_a_block_drives_a_sensor_through_a_peer(tmp_path):
    with Server(sim("thermostat")) as far:
        site = tmp_path / "site.xml"
        site.write_text(
            f'<site><stim name="lab" link="{sim("thermostat")}"/><peer name="far" url="{far.url}"/>'
            '<on-off name="wire" input="lab/temperature" output="far/ncap:sim/1/temperature" '
            'setpoint="50 degC" hysteresis="1 K" above="360 K" below="280 K" rate="50 Hz"/></site>')
        with Server("--site", site) as near:
            wait_for(lambda: temperature(far) == pytest.approx(280, abs=0.2))
            write(near, "ncap:sim/lab/temperature", 340)
            wait_for(lambda: temperature(far) == pytest.approx(360, abs=0.2))
