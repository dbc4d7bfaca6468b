"""The objects routes, and the two function blocks that come with the server."""
import re
import struct

import pytest

from foreign_stim import ACTUATOR, ForeignStim, sealed
from harness import DEVICES, SOURCE, ncap, wait_for
from serving import Server

# A plant that does not react.
RIG = """<stim>
  <channel name="level" type="sensor"><data model="integer" bits="8"/>
    <simulate raw="100"/></channel>
  <channel name="pump" type="actuator"><data model="single"/><range min="-50" max="50"/></channel>
</stim>"""
FAN = "stims/lab/channels/fan/value"


def site(folder, blocks):
    (folder / "rig.xml").write_text(RIG)
    (folder / "site.xml").write_text(f"""<site version="1">
        <stim name="rig" link="sim:rig.xml"/>
        <stim name="lab" link="sim:{DEVICES}/thermostat.xml"/>
        {blocks}</site>""")
    return "--site", folder / "site.xml"


def perform(server, path, *arguments):
    reply = server.request("POST", f"objects/{path}", {"arguments": arguments})
    assert reply.status == 200, reply.body
    return reply.json["results"]


def value(server, tag):
    return (server.get(f"objects/{tag}")["sample"] or {}).get("value")


def after_steps(server, tag):
    """The value, once the block has seen several more samples of the level."""
    start = server.get("objects/rig/level")["sample"]["seq"]
    wait_for(lambda: server.get("objects/rig/level")["sample"]["seq"] > start + 4)
    return value(server, tag)


def test_the_example_fan_follows_its_temperature_until_a_person_takes_over():
    with Server("--site", SOURCE / "examples" / "sites" / "thermostat.xml") as server:
        for setpoint, volts in (280, 12), (350, 0):
            perform(server, "cooler/setpoint/Write", setpoint)
            wait_for(lambda: value(server, "lab/fan") == volts)
        refused = server.request("PUT", FAN, {"value": 12})
        assert (refused.status, refused.error["code"]) == (409, "owned")
        assert "cooler" in refused.error["message"]
        perform(server, "cooler/Stop")
        assert server.request("PUT", FAN, {"value": 0}).json["value"] == 0
        assert server.get("objects/cooler")["function_state"] == "idle"


def test_on_off_holds_its_side_inside_the_band(tmp_path):
    with Server(*site(tmp_path, """<on-off name="c" input="rig/level" output="rig/pump" rate="100"
            setpoint="98" hysteresis="10" above="1" below="-1"/>""")) as server:
        wait_for(lambda: value(server, "rig/pump") == 1)
        for setpoint, pump in (104, 1), (106, -1), (96, -1), (94, 1):
            perform(server, "c/setpoint/Write", [setpoint])
            assert after_steps(server, "rig/pump") == pump


def test_on_off_that_feeds_itself_is_slowed_and_says_so(tmp_path):
    with Server(*site(tmp_path, """
            <rules name="held"><variable name="x" initial="0" writable="true"/></rules>
            <on-off name="c" input="held/x" output="held/x" rate="0.001 Hz"
                    setpoint="1" hysteresis="0" above="0" below="2"/>""")) as server:
        wait_for(lambda: "keeps switching" in (server.get("objects/c")["problem"] or ""))
        assert server.get("objects/held/x")["sample"]["seq"] < 20


def test_on_off_works_again_once_its_switching_has_ended(tmp_path):
    with Server(*site(tmp_path, """<on-off name="c" input="rig/pump" output="rig/pump" rate="2 Hz"
            setpoint="1" hysteresis="0" above="0" below="2" safe="0"/>""")) as server:
        wait_for(lambda: "keeps switching" in (server.get("objects/c")["problem"] or ""))
        perform(server, "c/setpoint/Write", 5)
        wait_for(lambda: server.get("objects/c")["problem"] is None)
        assert value(server, "rig/pump") == 2


def test_pid_is_proportional_then_integrates_and_does_not_wind_up(tmp_path):
    with Server(*site(tmp_path, """<pid name="c" input="rig/level" output="rig/pump" rate="100"
            setpoint="105" kp="2" min="-40" max="40" safe="0"/>""")) as server:
        wait_for(lambda: value(server, "rig/pump") == 10)
        perform(server, "c/ki/Write", 100)
        wait_for(lambda: value(server, "rig/pump") == 40)
        after_steps(server, "rig/pump")
        perform(server, "c/ki/Write", 0)
        perform(server, "c/setpoint/Write", 100)
        assert after_steps(server, "rig/pump") == pytest.approx(30)
        perform(server, "c/Stop")
        wait_for(lambda: value(server, "rig/pump") == 0)


def cooler(**changes):
    attributes = {"name": "c", "input": "lab/temperature", "output": "lab/fan", "safe": "12 V",
                  "setpoint": "20 degC", "hysteresis": "1 K", "above": "0 V", "below": "0 V"}
    pairs = (f'{name}="{text}"' for name, text in {**attributes, **changes}.items())
    return f"<on-off {' '.join(pairs)}/>"


@pytest.mark.parametrize("changes, problem", [
    ({"input": "lab/temprature"}, "lab/temprature is not there"),
    ({"setpoint": "20 kPa", "hysteresis": "1 Pa"},
     'setpoint for lab/temperature: "20 kPa" does not convert to K'),
    ({"setpoint": "20", "hysteresis": "1"},
     'setpoint for lab/temperature: "20" needs a unit that converts to K'),
    ({"above": "12"}, 'above for lab/fan: "12" needs a unit that converts to V'),
    ({"below": "13 V"}, 'below for lab/fan: "13 V" is out of its range'),
])
def test_a_block_that_cannot_work_says_why_and_goes_safe(tmp_path, changes, problem):
    with Server(*site(tmp_path, cooler(**changes))) as server:
        wait_for(lambda: server.get("objects/c")["problem"] == problem)
        wait_for(lambda: value(server, "lab/fan") == 12)


def test_a_lasting_problem_reaches_stderr_and_the_metrics(tmp_path):
    blocks = cooler(input="lab/temprature") + cooler(name="good", output="rig/pump", safe="0",
                                                     above="1", below="0")
    with Server(*site(tmp_path, blocks)) as server:
        wait_for(lambda: "block c: lab/temprature is not there" in server.log())
        metrics = server.request("GET", "/metrics").body.decode()
        assert re.findall(r'^ncap_block_problem{block="(.*)"} (.)', metrics, re.M) == [
            ("c", "1"), ("good", "0")]
        perform(server, "c/Stop")
        wait_for(lambda: "block c: the problem is gone" in server.log())
    assert "good" not in server.log()


def constant(name, output):
    return f"""<on-off name="{name}" input="rig/level" output="{output}" setpoint="0"
        hysteresis="1" above="9" below="9" safe="7"/>"""


def test_sigterm_makes_running_blocks_safe_and_names_those_it_cannot(tmp_path_factory):
    folder = tmp_path_factory.mktemp("safe")
    blocks = ('<stim name="far" link="pins:a"/>' + constant("good", f"far/{ACTUATOR}")
              + constant("lost", "gone/1") + constant("stopped", "gone/2"))
    with ForeignStim(folder / "a") as far, Server(*site(folder, blocks)) as server:
        wait_for(lambda: far.applied == [9])
        perform(server, "stopped/Stop")
    assert far.applied == [9, 7]
    assert re.findall(r"block (\w+).*safe value was not set", server.log()) == ["lost"]


class NarrowStim(ForeignStim):
    """Its actuator's range ends at 5."""

    def channel_teds(self, channel):
        body = super().channel_teds(channel)[4:-2]
        return sealed(body.replace(struct.pack(">f", 200), struct.pack(">f", 5)))


@pytest.mark.parametrize("block", [
    '<rules name="c"><output tag="far/2" is="1" safe="7"/></rules>',
    '<net name="c" file="c.pnml"/>',
])
def test_a_safe_value_is_checked_again_after_a_swap(tmp_path, block):
    (tmp_path / "c.pnml").write_text("""<pnml><net><place id="p"/>
        <toolspecific tool="lib1451" version="1">
          <output name="o" tag="far/2" safe="7" default="1"/></toolspecific></net></pnml>""")
    with Server(*site(tmp_path, '<stim name="far" link="pins:a"/>' + block)) as server:
        with ForeignStim(tmp_path / "a") as far:
            wait_for(lambda: far.applied == [1])
        with NarrowStim(tmp_path / "a"):
            wait_for(lambda: "the safe value" in (server.get("objects/c")["problem"] or ""))


@pytest.mark.parametrize("values, cause", [
    ({"above": "1 A", "below": "0 A", "safe": "12 A"}, '"12 A" does not convert to V'),
    ({"safe": "24 V"}, '"24 V" is out of its range'),
])
def test_a_safe_value_that_does_not_fit_is_named_and_not_written(tmp_path, values, cause):
    with Server(*site(tmp_path, cooler(**values))) as server:
        wait_for(lambda: server.get("objects/c")["problem"] == f"safe for lab/fan: {cause}")
        perform(server, "c/Stop")
        # This waits its turn on the link, behind any write.
        perform(server, "lab/temperature/UpdateAndRead")
        assert value(server, "lab/fan") is None


@pytest.mark.parametrize("blocks, cause", [
    (cooler(hysteresis="1 V"), "fits the setpoint's"),
    (cooler(hysteresis="1"), "fits the setpoint's"),
    (cooler(below="0 A"), "below must measure what safe does"),
    (cooler(hysteresis="-1 K"), "negative"),
    (cooler(name="lab"), "lab"),
    (cooler(name="a") + cooler(name="b"), "'a' owns"),
    ('<pid name="a" input="x" output="y" setpoint="1" kp="1" min="2" max="1"/>', "below max"),
])
def test_a_mistake_in_a_block_is_named(tmp_path, blocks, cause):
    done = ncap("serve", *site(tmp_path, blocks), "--listen", "127.0.0.1:0", status=1)
    assert cause in done.stderr


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(*site(tmp_path_factory.mktemp("site"), "")) as running:
        yield running


def test_objects_are_listed_and_operated(server):
    classes = {found["tag"]: found["class"] for found in server.get("objects")}
    assert (classes[""], classes["lab"], classes["lab/teds:meta"]) == (
        "NCAPBlock", "Dot2TransducerBlock", "File")
    assert "WriteAndUpdate" in [op["name"] for op in server.get("objects/2/2")["operations"]]
    assert server.get("objects/rig/level/UpdateAndRead")["results"][0]["value"] == 100
    assert perform(server, "lab/IORead", 160, 0, 4) == ["00000048"]
    assert perform(server, "GetClassID") == ["1.1.1.1"]
    assert perform(server, "rig/1024") == [2]


@pytest.mark.parametrize("method, path, body, code", [
    ("GET", "lab/GoInactive", None, "method_not_allowed"),
    ("GET", "lab/nothing", None, "not_found"),
    ("POST", "lab/Explode", {}, "not_found"),
    ("POST", "lab/IORead", {"arguments": [160, 0.5, 4]}, "bad_argument"),
    ("POST", "lab/IORead", {"arguments": [160, 0]}, "bad_argument"),
    ("POST", "lab/IOWrite", {"arguments": [1, 0, "xy"]}, "bad_argument"),
    ("POST", "lab/fan/Write", {"argument": [12]}, "bad_argument"),
    ("POST", "lab/fan/Write", {"arguments": [12], "cookie": 0}, "stale"),
    ("POST", "lab/fan/Write", {"arguments": [13]}, "out_of_range"),
    ("POST", "lab/temperature/Write", {"arguments": [300]}, "read_only"),
    ("POST", "lab/Initialize", {}, "wrong_state"),
])
def test_a_bad_operation_is_refused(server, method, path, body, code):
    assert server.request(method, f"objects/{path}", body).error["code"] == code
    assert value(server, "lab/fan") is None
