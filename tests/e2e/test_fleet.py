"""`ncap scan` and `ncap serve --fleet`, through a real broker."""
import json
import os
import signal
import struct

import pytest

from brokers import Mosquitto, plain_broker, tls_broker  # noqa: F401
from browsing import Browser
from harness import SOURCE, built_with, ncap, need, run, wait_for
from serving import Server

pytestmark = built_with("MQTT")

ANNOUNCEMENTS = "_1451.1.6/D0.A/"
MARKUP = "<img src=x><b>&amp;"


@pytest.fixture
def link(tmp_path):
    path = tmp_path / "stim.xml"
    path.write_text("""<stim><channel name="&lt;b>level" type="sensor">
        <range unit="V" min="0" max="10"/><data model="integer" bits="8"/>
        <calibration><point raw="0" value="0"/><point raw="255" value="10"/></calibration>
        <simulate raw="51"/></channel></stim>""")
    return f"sim:{path}"


def member(broker, link, name):
    server = Server("--mqtt", f"{broker.url}/plant/{name}", link)
    wait_for(lambda: server.metrics()["ncap_mqtt_connected"])
    return server


def site(folder, attributes):
    path = folder / "site.xml"
    path.write_text(f"<site><fleet {attributes}/></site>")
    return path


def follower(folder, broker, more=""):
    return Server("--site", site(folder, f'url="{broker.url}" rate="20 Hz" silence="1 s" {more}'))


def announcement(number, name):
    body = bytes([number] * 16) + name + b"\0" + bytes([1, 127, 0, 0, 1])
    return struct.pack(">BBBH", 1, 1, 3, len(body)) + body


def channels(found):
    return [channel for tim in found["tims"] for channel in tim["channels"]]


def await_ncap(server, name, condition):
    return wait_for(lambda: [each for each in server.get("fleet")["ncaps"]
                             if each["name"] == name and condition(each)])[0]


def await_values(server, name):
    return await_ncap(server, name, lambda found: any(each["fresh"] for each in channels(found)))


def await_state(server, name, state):
    return await_ncap(server, name, lambda found: found["state"] == state)


def test_scan_lists_every_ncap(broker, link):
    with member(broker, link, "n10"), member(broker, link, "n9"):
        lines = ncap("scan", broker.url).stdout.splitlines()
    assert [line.split("\t")[0] for line in lines] == [f"{broker.url}/plant/n9",
                                                       f"{broker.url}/plant/n10"]
    assert all(line.endswith("1 TIM, 1 channel") for line in lines)


def test_silence_departure_and_restart_are_noticed(broker, link, tmp_path):
    with follower(tmp_path, broker) as server:
        with member(broker, link, "boiler") as boiler:
            first = await_values(server, "boiler")
            (level,) = channels(first)
            assert first["path"] == "plant/boiler"
            assert server.metrics()[f'ncap_fleet_up{{id="{first["id"]}",name="boiler"}}'] == 1
            assert (level["name"], level["unit"]) == ("<b>level", "V")
            assert level["value"] == pytest.approx(2)

            boiler.process.send_signal(signal.SIGSTOP)
            try:
                assert not channels(await_state(server, "boiler", "silent"))[0]["fresh"]
                assert server.metrics()['ncap_fleet_ncaps{state="silent"}'] == 1
            finally:
                boiler.process.send_signal(signal.SIGCONT)
            await_values(server, "boiler")
        assert not channels(await_state(server, "boiler", "departed"))[0]["fresh"]

        with member(broker, link, "boiler"):
            again = await_values(server, "boiler")
            assert again["id"] == first["id"] and again["returns"] >= 2
        run(need("promtool", "prometheus"), "check", "metrics",
            input=server.request("GET", "/metrics").body.decode())


def test_a_late_or_restarted_broker_costs_a_counted_gap(link, tmp_path):
    broker = Mosquitto(tmp_path)
    with Server("--fleet", broker.url) as server, \
            Server("--mqtt", f"{broker.url}/plant/boiler", link):
        assert "refused" in wait_for(lambda: server.get("fleet")["broker"]["problem"])
        for gaps in 1, 2:
            with broker:
                await_values(server, "boiler")
                assert server.metrics()["ncap_fleet_broker_gaps_total"] == gaps
            assert not channels(await_state(server, "boiler", "unknown"))[0]["fresh"]


def test_retained_malformed_and_long_messages(broker, tmp_path):
    broker.publish(ANNOUNCEMENTS, announcement(1, b"ghost"), "-r")
    with follower(tmp_path, broker) as server:
        wait_for(lambda: server.metrics()["ncap_fleet_broker_received_total"])
        broker.publish(ANNOUNCEMENTS, announcement(2, b"cut")[:12])
        broker.publish(ANNOUNCEMENTS, bytes(2 << 20))
        broker.publish(ANNOUNCEMENTS, announcement(3, "é".encode() * 500))
        assert [each["name"] for each in wait_for(lambda: server.get("fleet")["ncaps"])] == [
            "é" * 63]
        metrics = server.metrics()
        assert metrics["ncap_fleet_malformed_total"] == 1
        assert metrics['ncap_fleet_broker_dropped_total{cause="unread"}'] == 1


def test_tls_and_passwords(secure_broker, tmp_path):
    broker = secure_broker
    files = f'password-file="{broker.password_file.name}" ca-file="{broker.ca_file.name}"'
    with follower(tmp_path, broker, files) as server:
        wait_for(lambda: server.metrics()["ncap_fleet_broker_received_total"])
        broker.publish(ANNOUNCEMENTS, announcement(1, b"boiler"))
        await_ncap(server, "boiler", bool)
    wrong = {**os.environ, "NCAP_MQTT_PASSWORD": "hunter2", "NCAP_MQTT_CA_FILE": broker.ca_file}
    refused = ncap("scan", broker.url, status=1, env=wrong).stderr
    assert "not authorised" in refused and "hunter2" not in refused
    assert "certificate" in ncap("scan", broker.url, "--password-file", broker.password_file,
                                 status=1).stderr


@pytest.mark.parametrize("url, words", [
    ("http://127.0.0.1", "mqtt[s]://"), ("mqtt://127.0.0.1:0", "1 to 65535"),
    ("mqtt://me:hunter2@127.0.0.1", "a password goes in a file"),
    ("mqtt://127.0.0.1:1/plant", "leave out /plant")])
def test_a_bad_address_is_refused(url, words, tmp_path):
    for said in (ncap("scan", url, status=2), ncap("serve", "--fleet", url, status=2),
                 ncap("serve", "--site", site(tmp_path, f'url="{url}"'), status=1)):
        assert words in said.stderr and "hunter2" not in said.stderr


def test_the_schema_knows_every_attribute(tmp_path):
    path = site(tmp_path, 'url="mqtts://a@b" password-file="p" ca-file="c" rate="1 Hz" '
                          'silence="2 s"')
    run(need("xmllint", "libxml2-utils"), "--noout", "--schema", SOURCE / "ncap/site/site.xsd",
        path)


def test_the_page_marks_the_silent_and_keeps_text_as_text(broker, link, tmp_path):
    browser = Browser(tmp_path)
    try:
        with follower(tmp_path, broker) as server:
            with member(broker, link, "boiler"):
                await_values(server, "boiler")
                broker.publish(ANNOUNCEMENTS, announcement(1, MARKUP.encode()))
                browser.open(server)
                browser.expect(MARKUP, "Fleet", css='[data-state="silent"]')
                browser.expect("2 V", "Fleet", css='[data-state="live"] li:not(.old)')
            browser.expect("<b>level", "Fleet", css='[data-state="departed"] li.old')
            time = "2026-01-15T08:00:00Z"
            alarm = {"id": 1, "time": time, "source": "car", "message": MARKUP, "count": 3,
                     "last_time": time, "stored": True}
            broker.publish("ncap/alarms/plant/lift", json.dumps(
                {"version": 1, "ncap": "02" * 16, "unacknowledged": 1, "alarms": [alarm]}).encode())
            browser.expect(MARKUP, "Alarms of the fleet")
            browser.expect("3 times", "Alarms of the fleet")
            assert browser.shown("Fleet", css=":is(img, b)") == []
            assert browser.leave() == []
    finally:
        browser.driver.quit()
