"""Simulated sensors and plugs, set through their parameters; and the STIM that a site expects."""
import pytest

from foreign_stim import ForeignStim, sealed
from harness import SOURCE, ncap, wait_for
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


def guarded_site(tmp_path, link, expect):
    """The block reads the expected STIM, and drives the fan of another."""
    site = tmp_path / "site.xml"
    site.write_text(
        f'<site name="Shaft 1" notice="Only a test"><stim name="car" link="{link}">'
        f'<expect {expect}/></stim><stim name="lab" link="{sim("thermostat")}">'
        '<channel name="fan" safe="0 V"/></stim><on-off name="cooler" input="car/1" '
        'output="lab/fan" setpoint="1 K" hysteresis="1 K" above="12 V" below="0 V"/></site>')
    return "--site", site, "--state", tmp_path / "state"


def fan(server):
    return (server.get("objects/lab/fan")["sample"] or {}).get("value")


def alarms(server):
    return [(alarm["source"], alarm["message"], alarm["count"])
            for alarm in server.get("alarms")["alarms"]]


def test_blocks_wait_for_the_expected_stim(tmp_path):
    expect = 'uuid="8d4d9da65281fa800001" model="TH-1"'
    with Server(*guarded_site(tmp_path, sim("thermostat"), expect)) as server:
        assert server.get("site") == {"name": "Shaft 1", "notice": "Only a test"}
        wait_for(lambda: fan(server) == 12)
        write(server, "ncap:sim/car/sim:plugged", 0)
        wait_for(lambda: fan(server) == 0)
        assert server.get("objects/cooler")["function_state"] == "idle"
        assert server.request("POST", "objects/cooler/Start", {}).status == 409
        write(server, "ncap:sim/car/sim:plugged", 1)
        wait_for(lambda: fan(server) == 12)
        wait_for(lambda: "is there again" in str(server.get("log")))
        message = 'expected the STIM with uuid 8d4d9da65281fa800001, model "TH-1"; found none'
        assert alarms(server) == [("car", message, 1)]


def test_a_different_stim_is_out_of_everyones_reach(tmp_path):
    with Server(*guarded_site(tmp_path, sim("thermostat"), 'serial="0002"')) as server:
        assert wait_for(lambda: alarms(server)) == [
            ("car", 'expected the STIM with serial "0002"; found one with serial "0001"', 1)]
        assert "not the one expected" in server.get("objects/cooler")["problem"]
        refusal = server.request("PUT", "stims/car/channels/fan/value", {"value": 12}).error
        assert refusal["code"] == "absent" and 'serial "0001"' in refusal["message"]

        server.request("POST", "objects/cooler/GoActive", {})
        server.request("POST", "objects/cooler/Start", {})
        assert server.get("objects/cooler")["function_state"] == "idle"
        write(server, "ncap:sim/car/sim:plugged", 0)
        wait_for(lambda: "found none" in str(alarms(server)))


class Stranger(ForeignStim):
    def meta_teds(self):
        return sealed(super().meta_teds()[4:-2].replace(bytes(range(1, 11)), b"\x07" * 10))


def test_a_stim_swapped_under_a_running_net_is_not_moved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("swap")
    blink = (SOURCE / "examples" / "petri" / "blink.pnml").read_text()
    pnml = blink.replace("bench/button", "ncap:log").replace("bench/led", "car/2")
    site = guarded_site(folder, "pins:a", 'uuid="0102030405060708090a"')
    with Server(*site) as server:
        with ForeignStim(folder / "a") as right:
            wait_for(lambda: fan(server) == 12)
            assert server.request("PUT", "nets/blink", pnml.encode()).status == 200
            wait_for(lambda: right.applied == [1])
        with Stranger(folder / "a") as wrong:
            wait_for(lambda: "found one with uuid 0707" in str(alarms(server)))
            wait_for(lambda: fan(server) == 0)
            assert server.request("PUT", "nets/blink", pnml.encode()).json["state"] == "idle"
        assert not wrong.triggers() and not wrong.frames(0)
        with ForeignStim(folder / "a") as right:
            wait_for(lambda: right.applied == [1] and fan(server) == 12)
            assert server.get("nets/blink")["state"] == "running"
            assert [count for _, text, count in alarms(server) if "0707" in text] == [1]


@pytest.mark.parametrize("expect, words", [
    ("", "needs a uuid"), ('uuid="12"', "20 hex digits"), ('model=""', "model is empty")])
def test_a_bad_expectation_is_refused(tmp_path, expect, words):
    assert words in ncap("serve", *guarded_site(tmp_path, "sim:x", expect), status=1).stderr


def test_a_net_installed_meanwhile_waits_too(tmp_path):
    nets = SOURCE / "examples" / "petri"
    site = tmp_path / "site.xml"
    (tmp_path / "bench.xml").write_text(
        '<stim uuid="8d4d9da65281fa800009">'
        '<channel name="button" type="sensor"><data model="integer" bits="1"/></channel>'
        '<channel name="led" type="actuator"><data model="integer" bits="1"/></channel></stim>')
    site.write_text('<site><stim name="bench" link="sim:bench.xml">'
                    '<expect uuid="8d4d9da65281fa800009"/></stim></site>')
    with Server("--site", site, "--state", tmp_path / "state") as server:
        write(server, "ncap:sim/bench/sim:plugged", 0)
        wait_for(lambda: alarms(server))
        server.request("PUT", "nets/blink", (nets / "blink.pnml").read_bytes())
        net = server.get("nets/blink")
        assert (net["state"], net["steps"]) == ("idle", 0) and "missing" in net["problem"]
        assert server.request("POST", "nets/blink/start").status == 409
        write(server, "ncap:sim/bench/button", 1)
        write(server, "ncap:sim/bench/sim:plugged", 1)
        wait_for(lambda: server.get("nets/blink")["outputs"][0]["value"] == 1)


def test_a_block_that_waits_for_its_stim_can_be_stopped_for_good(tmp_path):
    nets = SOURCE / "examples" / "petri"
    site = tmp_path / "site.xml"
    site.write_text(
        f'<site state="state"><stim name="bench" link="sim:{nets}/bench.xml">'
        '<expect model="BENCH-1"/></stim><rules name="lamp">'
        '<output tag="bench/full-lamp" is="1"/></rules></site>')
    with Server("--site", site) as server:
        server.request("PUT", "nets/blink", (nets / "blink.pnml").read_bytes())
        write(server, "ncap:sim/bench/sim:plugged", 0)
        wait_for(lambda: all(server.get(f"objects/{tag}")["waiting"] for tag in ("blink", "lamp")))
        assert server.request("POST", "nets/blink/stop", {}).json["waiting"] is False
        assert server.request("POST", "objects/lamp/Stop", {}).status == 200
        assert (tmp_path / "state/nets/blink.net").read_text().startswith("ncap-net 1 S ")
        write(server, "ncap:sim/bench/sim:plugged", 1)
        for tag in ("blink", "lamp"):
            wait_for(lambda: server.get(f"objects/{tag}")["problem"] is None)
            assert server.get(f"objects/{tag}")["function_state"] == "idle"
