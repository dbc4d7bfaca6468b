"""Petri nets on a server: the routes, the command, and what is stored."""
import pytest

from harness import SOURCE, ncap, wait_for
from serving import Server

EXAMPLE = SOURCE / "examples" / "petri"
BLINK = (EXAMPLE / "blink.pnml").read_text()


class Bench(Server):
    def __init__(self, *arguments, site="bare.xml"):
        super().__init__("--site", EXAMPLE / site, *arguments)
        wait_for(lambda: self.get("stims/bench")["present"])

    def put(self, target, pnml=BLINK):
        return self.request("PUT", f"nets/{target}", pnml.encode())

    def command(self, name, verb):
        return self.request("POST", f"nets/{name}/{verb}", b"")

    def force(self, name, value):
        assert self.request("PUT", f"nets/{name}/inputs/button", {"value": value}).status == 200

    def wait_for_led(self, value):
        path = "stims/bench/channels/led/value"
        wait_for(lambda: self.request("GET", path).json.get("value") == value)

    def states(self):
        return {net["name"]: (net["state"], net["priority"]) for net in self.get("nets")}


@pytest.fixture(name="running", scope="module")
def running_fixture():
    with Bench() as server:
        yield server


@pytest.fixture(name="bench")
def bench_fixture(running):
    yield running
    for name in running.states():
        assert running.request("DELETE", f"nets/{name}").status == 200


def test_a_net_has_stepped_by_the_answer_and_obeys_its_commands(bench):
    assert bench.put("blink").json["steps"] >= 1
    bench.force("blink", 1)
    bench.wait_for_led(1)
    steps = bench.command("blink", "pause").json["steps"]
    bench.force("blink", 0)
    net = bench.get("nets/blink")
    assert (net["state"], net["steps"], net["outputs"][0]["value"]) == ("paused", steps, 1)
    assert [place["marking"] for place in net["places"]] == [0, 1]
    assert net["places"][1]["position"] == {"x": 300, "y": 120}
    assert bench.command("blink", "stop").json["state"] == "idle"
    bench.wait_for_led(0)
    assert bench.command("blink", "pause").status == 409
    assert bench.put("blink").json["state"] == "idle"
    assert bench.command("blink", "restart").json["state"] == "running"
    source = bench.request("GET", "nets/blink", headers={"Accept": "application/xml"})
    assert source.body.decode() == BLINK


@pytest.mark.parametrize("old, new, words", [
    ('target="lit"', 'target="nowhere"', "nowhere"),
    ("bench/button", "bench/weight", "units do not fit"),
    ('"button"', '"on"', "would be read as a constant"),
    ("bench/button", "bench/buton", "no channel or parameter"),
    ("bench/led", "bench/entry", "does not take"),
    ("bench/led", "bench/sand-valve", "'mixer' owns bench/sand-valve")])
def test_a_refused_update_leaves_the_old_net_running(bench, old, new, words):
    assert bench.put("mixer", (EXAMPLE / "mixer.pnml").read_text()).status == 200
    revision = bench.put("blink").json["revision"]
    assert words in bench.put("blink", BLINK.replace(old, new)).error["message"]
    net = bench.get("nets/blink")
    assert (net["state"], net["revision"]) == ("running", revision)


def test_names_and_options_are_checked(bench):
    for target in (".hidden", "1", "a%20b", "x" * 65, "a?priority=top", "a?start=maybe"):
        assert bench.put(target).status == 400
    assert bench.put("bench").status == 409
    assert bench.put("a?only=update").status == 404
    assert not bench.states()


def test_a_net_that_passes_a_bound_is_stopped_alone(bench):
    bench.put("other", (EXAMPLE / "blink-2.pnml").read_text())
    bench.put("blink", BLINK.replace('<arc id="a1" source="dark" target="press"/>', ""))
    bench.force("blink", 1)
    wait_for(lambda: bench.states()["blink"][0] == "idle")
    assert '"lit" passes its bound' in bench.get("nets/blink")["problem"]
    bench.wait_for_led(0)
    wait_for(lambda: b"passes its bound" in bench.request("GET", "alarms").body)
    assert bench.states()["other"][0] == "running"


def test_nets_can_be_replaced_while_they_write(bench):
    for count in range(40):
        assert bench.put("blink", BLINK.replace('safe="0"', 'safe="0" default="1"')).status == 200
        if count % 3 == 0:
            bench.request("DELETE", "nets/blink")
    bench.wait_for_led(0)


def test_an_owner_keeps_its_output_through_a_restart_and_an_update(bench):
    bench.put("blink")
    bench.put("next?priority=normal")
    expected = {"blink": ("running", "low"), "next": ("queued", "normal")}
    bench.command("blink", "restart")
    assert bench.states() == expected
    bench.put("blink")
    assert bench.states() == expected
    bench.request("DELETE", "nets/blink")
    wait_for(lambda: bench.states() == {"next": ("running", "normal")})


def test_a_net_reads_another_that_is_replaced_or_removed(bench):
    first = (EXAMPLE / "blink-2.pnml").read_text()
    bench.put("first", first)
    assert bench.put("second", BLINK.replace("bench/button", "first/lit")).status == 200
    for value in (1, 0, 1):
        bench.put("first", first)
        bench.force("first", value)
        bench.wait_for_led(value)
    bench.request("DELETE", "nets/first")
    wait_for(lambda: "first/lit is not there" in str(bench.get("nets/second")["problem"]))


def test_the_command(bench, tmp_path):
    assert "places 2" in ncap("net", "check", EXAMPLE / "blink.pnml").stdout
    large = tmp_path / "large.pnml"
    padding = "".join(f'<place id="p{i}">{" " * 300}</place>\n' for i in range(1990))
    large.write_text(BLINK.replace("</page>", padding + "</page>"))
    installed = ncap("net", "install", bench.url, "b", large, "--priority", "high")
    assert installed.stdout == "b: running, priority high\n"
    assert "already" in ncap("net", "install", bench.url, "b", large, status=1).stderr
    assert "convert" in ncap("net", "force", bench.url, "b", "button", "1 V", status=1).stderr
    ncap("net", "force", bench.url, "b", "button", "1")
    assert "(bench/button): 1, forced" in ncap("net", "show", bench.url, "b").stdout
    assert '"initial": 1, "bound": 1,' in ncap("net", "show", bench.url, "b", "--json").stdout
    for verb, state in [("pause", "paused"), ("start", "running"), ("stop", "idle"),
                        ("restart", "running")]:
        assert ncap("net", verb, bench.url, "b").stdout == f"b: {state}, priority high\n"
    ncap("net", "remove", bench.url, "b")
    assert not bench.states()


def test_installed_nets_survive_a_crash_and_a_restart(tmp_path):
    expected = {"blink": ("running", "low"), "mixer": ("running", "low"),
                "car-park": ("idle", "high"), "after": ("queued", "normal")}
    with Bench("--state", tmp_path, site="site.xml") as server:
        server.put("after?priority=normal")
        server.put("car-park?priority=high", (EXAMPLE / "blink-2.pnml").read_text())
        server.command("car-park", "stop")
        assert server.states() == expected
    damaged = tmp_path / "nets" / "old.net"
    damaged.write_text("ncap-net 2 R low\n")
    expected["old"] = ("broken", "low")
    server = Bench("--state", tmp_path, site="site.xml")
    try:
        assert server.states() == expected
        assert server.command("old", "start").status == 409
        server.request("DELETE", "nets/after")
        server.command("car-park", "start")
    finally:
        server.process.kill()
        server.stop()
    with Bench("--state", tmp_path, site="site.xml") as server:
        states = server.states()
        assert "after" not in states and states["car-park"] == ("running", "high")
        assert server.get("nets/car-park")["title"] == "Blink"
        assert "of version 2" in server.get("nets/old")["problem"] and damaged.exists()


def test_a_site_net_that_does_not_suit_its_channels_is_stopped(tmp_path):
    (tmp_path / "a.pnml").write_text(BLINK.replace("bench/button", "bench/weight"))
    (tmp_path / "b.pnml").write_text(BLINK.replace("bench/led", "bench/entry"))
    site = tmp_path / "site.xml"
    site.write_text(f"""<site><stim name="bench" link="sim:{EXAMPLE}/bench.xml"/>
        <net name="a" file="a.pnml"/><net name="b" file="b.pnml"/></site>""")
    with Bench(site=site) as server:
        wait_for(lambda: set(server.states().values()) == {("idle", "low")})
        first, second = (net["problem"] for net in server.get("nets"))
        assert "a.pnml:" in first and "units do not fit" in first
        assert "bench/entry does not take the safe value" in second


def test_a_net_drives_a_peer(bench, tmp_path):
    site = tmp_path / "site.xml"
    site.write_text(f'<site><peer name="far" url="{bench.url}"/></site>')
    with Server("--site", site) as server:
        pnml = BLINK.replace("bench/", "far/bench/").encode()
        assert server.request("PUT", "nets/blink", pnml).status == 200
        for value in (1, 0):
            server.request("PUT", "nets/blink/inputs/button", {"value": value})
            bench.wait_for_led(value)
