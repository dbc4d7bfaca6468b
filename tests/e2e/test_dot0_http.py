"""The HTTP API of 1451.0, under /1451/."""
import base64
from urllib.parse import urlencode
from xml.etree import ElementTree

import pytest

from foreign_stim import CALIBRATION, READ, SENSOR, ForeignStim, sealed
from harness import DEVICES, need, run, teds, wait_for
from serving import Server, sim

NAMESPACE = "{http://grouper.ieee.org/groups/1451/0/1451HTTPAPI}"


@pytest.fixture(scope="module")
def server():
    with Server(sim("thermostat"), sim("weather"), sim("pressure"), sim("vibration")) as running:
        yield running


def lines(reply):
    return reply.body.decode().split("\r\n")[:-1]


def get(server, path, **parameters):
    return lines(server.request("GET", f"/1451/{path}?{urlencode(parameters)}"))


def post(server, path, **parameters):
    return lines(server.request("POST", f"/1451/{path}", urlencode(parameters).encode()))


def test_discovery(server):
    assert get(server, "Discovery/TIMDiscovery") == ["0", "1,2,3,4"]
    assert get(server, "discovery/transducerdiscovery.htm", TIMID=1) == [
        "0", "1", "1,2", "temperature,fan"]


def test_reading_in_text_and_xml(server):
    assert get(server, "TransducerAccess/ReadData", timId=2, channelId=1, samplingMode=5,
               timeout=1) == ["0", "2", "1", "293.15"]
    series = get(server, "TransducerAccess/ReadData", timId=4, channelId=3)[3]
    assert series.split(",") == ["9.81"] * 32
    root = ElementTree.fromstring(server.request(
        "GET", "/1451/TransducerAccess/ReadData?timId=2&channelId=2&responseFormat=XML").body)
    assert root.tag == f"{NAMESPACE}ReadDataHTTPResponse"
    assert [(field.tag.removeprefix(NAMESPACE), field.text) for field in root] == [
        ("errorCode", "0"), ("timId", "2"), ("channelId", "2"), ("transducerData", "0.5")]


def test_a_trigger_takes_the_sample_that_an_update_gives():
    with Server(sim("weather")) as server:
        assert get(server, "TransducerAccess/MeasurementUpdate", timId=1, channelId=2)[0] == "13"
        assert post(server, "TransducerManager/Trigger", timId=1, channelId=0) == ["0", "1", "0"]
        assert get(server, "TransducerAccess/MeasurementUpdate", timId=1, channelId=2)[3] == "0.5"


def test_curl_writes_by_post_only_and_it_is_logged():
    with Server(sim("thermostat")) as server:
        url = f"{server.url}/1451/TransducerAccess/WriteData?timId=1&channelId=2&transducerData=11"
        curl = need("curl"), "-sS", "--noproxy", "*", url
        assert run(*curl).stdout.startswith("13\n")
        assert server.request("GET", "stims/1/channels/2/value").status == 409
        assert run(*curl, "-X", "POST").stdout.split() == ["0", "1", "2", "12"]
        assert "transducerData=11" in server.log()


@pytest.mark.parametrize("call, path, parameters, code", [
    (get, "Discovery/Nothing", {}, "11"),
    (get, "Discovery/TIMDiscovery", {"responseFormat": "pdf"}, "13"),
    (get, "TransducerAccess/ReadData", {"timId": 9, "channelId": 1}, "2"),
    (get, "TransducerAccess/ReadData", {"timId": 1, "channelId": 3}, "2"),
    (get, "TransducerAccess/ReadData", {"timId": 1, "channelId": 0}, "2"),
    (get, "TransducerAccess/ReadData", {"timId": 1}, "13"),
    (get, "TEDSManager/ReadRawTeds", {"timId": 1, "channelId": 1, "tedsType": 9}, "16"),
    (get, "TEDSManager/UpdateTEDSCache", {"timId": 1, "channelId": 1, "tedsType": 9}, "16"),
    (post, "TransducerManager/Trigger", {"timId": 1, "channelId": 2}, "13"),
    (post, "TransducerAccess/WriteData", {"timId": 1, "channelId": 2, "transducerData": 13}, "13"),
    (post, "TransducerAccess/WriteData",
     {"timId": 1, "channelId": 2, "transducerData": "1,2"}, "13"),
    (post, "TransducerAccess/StartWriteData",
     {"timId": 1, "channelId": 2, "transducerData": 12, "triggerTime": 1800000000}, "13"),
    (post, "TEDSManager/WriteRawTeds",
     {"timId": 3, "channelId": 1, "tedsType": 5, "rawTEDS": "AAAA"}, "16"),
])
def test_a_mistake_gets_its_code_and_moves_nothing(server, call, path, parameters, code):
    answer = call(server, path, **parameters)
    assert answer[0] == code and len(answer[-1]) > 10
    assert server.request("GET", "stims/1/channels/2/value").status == 409


def test_teds_are_those_that_teds_build_makes(server, tmp_path):
    teds("build", DEVICES / "weather.xml", "--standard", "1451.0-2007", "-o", tmp_path)
    for name, channel, kind in ("meta", 0, 1), ("channel-2", 2, 3), ("calibration-1", 1, 5):
        answer = get(server, "TEDSManager/ReadRawTEDS", timId=2, channelId=channel, TEDSType=kind)
        assert base64.b64decode(answer[4]) == (tmp_path / f"{name}.bin").read_bytes()


@pytest.mark.parametrize("form, name", [("RawTeds", "rawTEDS"), ("Teds", "teds")])
@pytest.mark.parametrize("kind, route", [(5, "calibration"), (7, "end-user")])
def test_a_teds_that_was_read_writes_back_the_same(server, form, name, kind, route):
    where = {"timId": 3, "channelId": 1, "tedsType": kind}
    before = server.get(f"stims/3/channels/1/teds/{route}")
    cookie = server.get("stims/3")["cookie"]
    content = get(server, f"TEDSManager/Read{form}", **where)[4]
    assert post(server, f"TEDSManager/Write{form}", **where, **{name: content})[0] == "0"
    assert server.get("stims/3")["cookie"] != cookie
    assert server.get(f"stims/3/channels/1/teds/{route}") == before


def test_the_cache_is_renewed_only_if_the_stim_changed_its_teds(tmp_path):
    where = {"timId": 1, "channelId": SENSOR, "tedsType": 5}
    with ForeignStim(tmp_path / "s", calibrated=True) as stim, Server(stim.link) as server:
        cookie = wait_for(lambda: (found := server.get("stims/1"))["present"] and found)["cookie"]
        assert get(server, "TEDSManager/UpdateTEDSCache", **where)[0] == "0"
        assert server.get("stims/1")["cookie"] == cookie
        dated = sealed(bytes([0x60, 0, 0, 0]) + stim.content(READ + CALIBRATION, SENSOR)[8:-2])
        stim.calibration_teds = lambda: dated
        assert get(server, "TEDSManager/UpdateTEDSCache", **where)[0] == "0"
        assert server.get("stims/1")["channels"][0]["calibration"]["date"].startswith("2021")


def test_tokens_guard_it_like_the_other_routes(tmp_path):
    (tmp_path / "tokens").write_text("ncap-tokens 1\nread-only wall reader-0123456789abcdef\n")
    (tmp_path / "tokens").chmod(0o600)
    reader = {"Authorization": "Bearer reader-0123456789abcdef"}
    with Server(sim("thermostat"), "--tokens", tmp_path / "tokens") as server:
        assert server.request("GET", "/1451/Discovery/TIMDiscovery").status == 401
        assert server.request("GET", "/1451/Discovery/TIMDiscovery", headers=reader).status == 200
        assert server.request("POST", "/1451/TransducerAccess/WriteData",
                              b"timId=1&channelId=2&transducerData=12", reader).status == 403
