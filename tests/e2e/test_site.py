"""The site file: names, rates, limits, safe values, its schema, and the systemd unit."""
import re
import xml.etree.ElementTree as ElementTree

import pytest

from foreign_stim import ACTUATOR, ForeignStim
from harness import BUILD, NCAP, SOURCE, ncap, need, run, wait_for
from serving import Server, sim

SCHEMA = SOURCE / "ncap" / "site" / "site.xsd"
XS = "{http://www.w3.org/2001/XMLSchema}"
EXAMPLES = sorted((SOURCE / "examples" / "sites").glob("*.xml"))

HEATERS = """<stim max-data-rate="3 MHz">
  <channel name="probe" type="sensor"><data model="integer" bits="8"/></channel>
  <channel name="left" type="actuator">{0}</channel>
  <channel name="right" type="actuator">{0}</channel>
</stim>""".format("""<range unit="degC" min="0" max="100"/><data model="integer" bits="8"/>
  <calibration><point raw="0" value="0"/><point raw="200" value="100"/></calibration>""")


def site(folder, content):
    (folder / "site.xml").write_text(f"<site>\n{content}\n</site>")
    return folder / "site.xml"


def heaters(folder, channels):
    (folder / "heaters.xml").write_text(HEATERS)
    stim = f'<stim name="h" link="sim:heaters.xml">{channels}</stim>'
    return Server("--site", site(folder, stim))


def takes(server, channel, celsius):
    path = f"stims/h/channels/{channel}/value"
    return server.request("PUT", path, {"value": celsius + 273.15}).status == 200


def sequence(server, stim, channel):
    return server.get(f"stims/{stim}/channels/{channel}/value?max_age=1000")["seq"]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
def test_an_example_fits_the_schema(example):
    run(need("xmllint", "libxml2-utils"), "--noout", "--schema", SCHEMA, example)


def test_paths_count_from_the_site_and_links_follow_its_stims(tmp_path):
    example = SOURCE / "examples" / "sites" / "thermostat.xml"
    with Server("--site", example, sim("weather"), cwd=tmp_path) as server:
        assert server.get("stims/lab/channels/temperature/value")["unit"] == "K"
        assert server.get("stims/1/channels/2/teds/channel")
        assert server.get("stims/2")["link"] == sim("weather")


def test_only_what_has_a_rate_is_sampled(tmp_path):
    path = site(tmp_path, f'<stim name="fast" link="{sim("thermostat")}" rate="200 Hz"/>'
                f'<stim name="slow" link="{sim("thermostat")}" rate="200 Hz">'
                '<channel name="temperature" rate="0.001 Hz"/></stim>'
                f'<stim name="idle" link="{sim("thermostat")}"/>')
    with Server("--site", path) as server:
        wait_for(lambda: sequence(server, "fast", 1) > 20)
        assert sequence(server, "slow", 1) == 1
        assert sequence(server, "idle", 1) == 1


def test_limits_narrow_the_range_and_include_their_ends(tmp_path):
    with heaters(tmp_path, '<channel name="left" min="20 degC" max="140 degF"/>') as server:
        taken = [celsius for celsius in (19, 20, 60, 61) if takes(server, "left", celsius)]
        assert taken == [20, 60]
        assert takes(server, "right", 100)


@pytest.mark.parametrize("settings, words, right_is_free", [
    ('name="left" max="5 V"', '"5 V" does not convert to K', True),
    ('name="left" max="320"', "needs a unit", True),
    ('name="left" safe="120 degC"', "outside the channel's range", True),
    ('name="left" min="120 degC"', "outside the channel's range", True),
    ('name="lft" max="60 degC"', "no one channel", False),
    ('name="probe" max="60"', "not an actuator", False),
])
def test_settings_that_do_not_fit_lock_the_actuator(tmp_path, settings, words, right_is_free):
    with heaters(tmp_path, f"<channel {settings}/>") as server:
        for method, path, body in (("PUT", "stims/h/channels/left/value", {"value": 303}),
                                   ("POST", "objects/h/left/Write", {"arguments": [303]})):
            assert "is locked" in server.request(method, path, body).error["message"]
        assert takes(server, "right", 30) == right_is_free
        assert server.get("stims/h/channels/probe/value")["seq"] == 1
        assert words in server.log()


def test_a_limit_admits_its_own_value_in_another_unit(tmp_path):
    channels = ('<channel name="left" min="98.6 degF" max="98.6 degF" safe="37 degC"/>'
                '<channel name="right" min="0.2 degC" max="0.2 degC"/>')
    with heaters(tmp_path, channels) as server:
        assert takes(server, "left", 37)
        # The limit admits it, but the codes are 0.5 K apart and none lies within the limit.
        between = server.request("PUT", "stims/h/channels/3/value", {"value": 273.35})
        assert "no raw code" in between.error["message"]
    assert "not set" not in server.log()


def test_a_channel_set_by_name_and_by_number_is_locked(tmp_path):
    twice = '<channel name="left" max="20 degC"/><channel name="2" max="90 degC"/>'
    with heaters(tmp_path, twice) as server:
        assert not takes(server, "left", 50)
        assert "twice" in server.log()


def test_the_site_sets_the_servers_options_and_the_command_line_wins(tmp_path):
    token = "a-token-for-this-test"
    (tmp_path / "tokens").write_text(f"ncap-tokens 1\nread-only panel {token}\n")
    (tmp_path / "tokens").chmod(0o600)
    with Server(sim("thermostat")) as other:
        path = site(tmp_path, f'<server listen="127.0.0.1:{other.port}" tokens="tokens"/>')
        assert str(other.port) in ncap("serve", "--site", path, status=1).stderr
        with Server("--site", path) as server:
            assert server.request("GET", "stims").status == 401
            server.get("stims", headers={"Authorization": f"Bearer {token}"})
    with Server("--site", path, "--no-tokens") as server:
        assert server.request("GET", "stims").status == 200


def test_limits_bind_each_stim_that_is_plugged_in(tmp_path_factory):
    folder = tmp_path_factory.mktemp("swap")
    path = site(folder, f'<stim link="pins:a"><channel name="{ACTUATOR}" max="50"/></stim>')
    actuator = f"stims/1/channels/{ACTUATOR}/value"
    with Server("--site", path) as server:
        for _ in range(2):
            with ForeignStim(folder / "a") as stim:
                wait_for(lambda: server.get("stims/1")["present"])
                for value in 51, 50:
                    server.request("PUT", actuator, {"value": value})
            assert stim.applied == [50]
            wait_for(lambda: not server.get("stims/1")["present"])


def guarded(name, link):
    return (f'<stim name="{name}" link="{link}" timeout="100 s">'
            f'<channel name="{ACTUATOR}" safe="7"/></stim>')


def test_sigterm_sets_the_safe_values_despite_a_stuck_and_an_absent_stim(tmp_path_factory):
    folder = tmp_path_factory.mktemp("safe")
    jammed = []
    with ForeignStim(folder / "a", stall=lambda event: bool(jammed)), \
            ForeignStim(folder / "b") as healthy:
        path = site(folder, guarded("stuck", "pins:a") + guarded("absent", "pins:c")
                    + guarded("healthy", "pins:b"))
        with Server("--site", path) as server:
            for name in ("stuck", "healthy"):
                wait_for(lambda: server.get(f"stims/{name}")["present"])
            server.request("PUT", f"stims/healthy/channels/{ACTUATOR}/value", {"value": 200})
            jammed.append(True)
    assert healthy.applied == [200, 7]
    named = re.findall(r"STIM (\w+).*safe value was not set", server.log())
    assert set(named) == {"stuck", "absent"}


@pytest.mark.parametrize("content, words", [
    ('<stim name="a"/>', "link"),
    ('<stin link="x"/>', "stim"),
    ('<stim name="12" link="x"/>', "cannot be a name"),
    ('<stim name="a/b" link="x"/>', "cannot be a name"),
    ('<stim name="a" link="sim:x"/><stim name="a" link="sim:y"/>', "is taken"),
    ('<stim link="x" rate="0 Hz"/>', "out of range"),
    ('<stim link="x" rate="1 s"/>', "measures something else"),
    ('<stim link="x" rate="1,000 Hz"/>', "ambiguous"),
    ('<stim link="x"><channel name="a" max="5 wibbles"/></stim>', "wibbles"),
    ('<stim link="x"><channel name="a" min="2 V" max="1 V"/></stim>', "above max"),
    ('<stim link="x"><channel name="a" max="1 V" safe="2 V"/></stim>', "above max"),
    ('<stim link="x"><channel name="a"/><channel name="a"/></stim>', "twice"),
    ('<stim link="sim:absent.xml"/><stim link="x"/>', "is not a link"),
    (f'<mqtt url="mqtt://127.0.0.1"><tim stim="a" id="0x{1:032}"/><tim stim="a" id="0x{2:032}"/>'
     '</mqtt>', "has an id already"),
])
def test_a_mistake_is_named_with_its_line(tmp_path, content, words):
    done = ncap("serve", "--listen", "127.0.0.1:0", "--site", site(tmp_path, content), status=1)
    assert "site.xml:2: " in done.stderr and words in done.stderr


def test_a_newer_site_is_refused_for_its_version(tmp_path):
    (tmp_path / "new.xml").write_text('<site version="2"><novelty/></site>')
    assert "version 2" in ncap("serve", "--site", tmp_path / "new.xml", status=1).stderr


def schema_elements():
    """Each element's path, and its type."""
    schema = ElementTree.parse(SCHEMA).getroot()
    types = {kind.get("name"): kind for kind in schema.findall(f"{XS}complexType")}
    groups = {group.get("name"): group for group in schema.findall(f"{XS}attributeGroup")}

    def below(path, kind):
        for used in kind.findall(f"{XS}attributeGroup"):
            kind.extend(groups[used.get("ref")].findall(f"{XS}attribute"))
        yield path, kind
        for child in kind.iter(f"{XS}element"):
            own = types[child.get("type")] if child.get("type") else child.find(f"{XS}complexType")
            yield from below([*path, (child.get("name"), own)], own)
    root = schema.find(f"{XS}element/{XS}complexType")
    return list(below([("site", root)], root))


def allowed_by_reader(folder, path, attribute="", child=""):
    """What the reader lists when it meets a word that it does not know."""
    text = child
    for name, kind in reversed(path):
        required = "".join(f' {each.get("name")}="x"' for each in kind.findall(f"{XS}attribute")
                           if each.get("use") == "required").replace('when="x"', 'when="1"')
        text, attribute = f"<{name}{required} {attribute}>{text}</{name}>", ""
    (folder / "probe.xml").write_text(text)
    message = ncap("serve", "--site", folder / "probe.xml", status=1).stderr
    return set(re.findall(r"[a-z-]+", message.rpartition(":")[2])) - {"and", "or"}


@pytest.mark.parametrize("path, kind", schema_elements(),
                         ids=[path[-1][0] for path, _ in schema_elements()])
def test_the_schema_and_the_reader_know_the_same_words(tmp_path, path, kind):
    attributes = {each.get("name") for each in kind.findall(f"{XS}attribute")}
    children = {each.get("name") for each in kind.iter(f"{XS}element")}
    assert allowed_by_reader(tmp_path, path, attribute='qqqqqq="1"') == attributes
    if children:
        assert allowed_by_reader(tmp_path, path, child="<qqqqqq/>") == children


def test_systemd_accepts_the_unit(tmp_path):
    unit = (BUILD / "ncap" / "ncap.service").read_text()
    (tmp_path / "ncap.service").write_text(re.sub(r"(?<=ExecStart=)/\S+", str(NCAP), unit))
    done = run(need("systemd-analyze", "systemd"), "verify", "ncap.service", cwd=tmp_path)
    assert "ncap.service" not in done.stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_site_is_read_as_people_save_it(tmp_path, encoding):
    (tmp_path / "heaters.xml").write_text(HEATERS)
    (tmp_path / "site.xml").write_bytes(
        ('\r\n<?xml version="1.0" encoding="UTF-8"?>\r\n<site>\r\n'
         '<stim name="h" link="sim:heaters.xml"><channel name="left" max=" 40,5 °C "/></stim>\r\n'
         '</site>\r\n').encode(encoding))
    with Server("--site", tmp_path / "site.xml") as server:
        wait_for(lambda: takes(server, "left", 40.5))
        assert not takes(server, "left", 41)
        assert ("1252" in server.log()) == (encoding == "cp1252")


@pytest.mark.parametrize("parent, child", [
    ("site", '<watchdog name="w{}" timeout="1 s"/>'),
    ("modbus", '<register tag="a" address="{}"/>')])
def test_too_many_elements_are_refused_at_the_first_that_is_over(tmp_path, parent, child):
    children = "\n".join(child.format(2 * i) for i in range(2002))
    path = site(tmp_path, children if parent == "site" else f"<{parent}>{children}</{parent}>")
    done = ncap("serve", "--site", path, status=1)
    assert f":2002: a <{parent}> may hold at most 2000" in done.stderr
