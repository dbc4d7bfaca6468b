"""The web page, in headless Chromium."""
import contextlib
import re
import signal
from xml.sax.saxutils import quoteattr

import pytest

from browsing import Browser
from foreign_stim import ForeignStim
from harness import SOURCE, wait_for
from serving import Server, sim

MARKUP = "<img src=x><b>&amp;</b>"
WRITER = "writer-0123456789abcdef"
READER = "reader-0123456789abcdef"


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    opened = Browser(tmp_path_factory.mktemp("downloads"))
    yield opened
    opened.driver.quit()


@contextlib.contextmanager
def visiting(browser, *arguments, expected_errors=None, **size):
    with Server(*arguments) as server:
        browser.open(server, **size)
        try:
            yield server
        finally:
            errors = browser.leave()
    assert [each for each in errors
            if not (expected_errors and re.search(expected_errors, each))] == []


def described(tmp_path, channels, identity=""):
    path = tmp_path / "stim.xml"
    path.write_text(f'<stim max-data-rate="3 MHz">{identity}{"".join(channels)}</stim>')
    return f"sim:{path}"


def sensor(name, more=""):
    return (f'<channel name={quoteattr(name)} type="sensor">'
            '<range unit="V" min="0" max="10"/><data model="integer" bits="8"/>'
            f'<calibration {more}><point raw="0" value="0"/><point raw="255" value="10"/>'
            '</calibration><simulate raw="51"/></channel>')


def test_files_come_with_a_strict_policy():
    with Server(sim("weather")) as server:
        policy = server.request("GET", "/").headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy
        assert "unsafe" not in policy
        assert server.request("GET", "/page/page.c").status == 404


def test_values_charts_and_teds_fit_a_phone(browser):
    with visiting(browser, sim("weather"), sim("vibration"), width=360, height=2400):
        browser.expect("Example Instruments VM-3 · serial 0003", "Vibration monitor")
        browser.expect("°C", "air-temperature", css=".reading")
        assert 10 < float(browser.text("air-temperature", css=".number")) < 30
        browser.find("air-temperature", css="canvas")
        browser.expect("m/s² rms", "x")
        browser.find("x", css="canvas")
        browser.press("Wait for an event", "shock")
        browser.expect("last event", "shock")
        assert browser.script("return document.documentElement.scrollWidth") <= 360

        browser.press("Details", "x")
        browser.expect("keeps no", css="dialog")
        browser.press("Channel TEDS", css="dialog")
        browser.expect("sequence-sensor", css="dialog details")


def test_actuators_apply_and_refuse(browser):
    with visiting(browser, sim("thermostat"), sim("pressure")) as server:
        browser.find("fan", css="[role=switch]").send_keys(" ")
        browser.find("fan", css="[aria-checked=true]")
        assert server.get("stims/1/channels/fan/value")["value"] == 12

        browser.enter("50", "valve", css="[type=number]")
        browser.expect("50.0", "valve", css=".reading")
        assert server.get("stims/2/channels/valve/value")["raw"] == 400
        browser.enter("150", "valve", css="[type=number]")
        browser.expect("range", "valve", css="[role=alert]")
        browser.find("valve slider").send_keys("\ue010")  # End
        browser.expect("100.0", "valve", css=".reading")

        server.request("PUT", "stims/1/channels/fan/value", {"value": 0})
        browser.find("fan", css="[aria-checked=false]")


def test_a_block_owns_its_actuator_until_stopped(browser, tmp_path):
    site = SOURCE / "examples" / "sites" / "thermostat.xml"
    with visiting(browser, "--site", site, "--state", tmp_path) as server:
        browser.expect("Owned by cooler", "fan")
        assert not browser.find("fan", css="[role=switch]").is_enabled()
        browser.enter("25", "cooler/setpoint", css="input")
        browser.expect("25 °C", "cooler/setpoint")
        assert server.get("objects/cooler/setpoint")["sample"]["value"] == pytest.approx(298.15)
        for command, state in ("Pause", "Paused"), ("Resume", "Running"), ("Stop", "Idle"):
            browser.press(command, "cooler")
            browser.expect(state, "cooler")
        wait_for(browser.find("fan", css="[role=switch]").is_enabled)


def test_a_simulated_stim_is_set_and_its_alarm_acknowledged(browser, tmp_path):
    site = tmp_path / "site.xml"
    site.write_text(f'<site name="Shaft 1" notice={quoteattr(MARKUP)}><stim name="car" '
                    f'link="{sim("thermostat")}"><expect model="TH-1"/></stim></site>')
    with visiting(browser, "--site", site, "--state", tmp_path) as server:
        browser.expect("Shaft 1", css="h1")
        browser.expect(MARKUP, css="[role=note]")
        browser.press("Simulate", "temperature")
        browser.enter("80", "temperature", css="[type=number]")
        browser.expect("80.0 °C", "temperature", css=".reading")
        browser.press("Unplug", "car")
        browser.expect("found none", "Alarms")
        browser.press("Acknowledge", "Alarms")
        browser.expect("Acknowledged", "Log")
        wait_for(lambda: not browser.shown("Alarms"))
        assert server.get("alarms")["alarms"] == []
        browser.press("Plug in", "car")
        browser.expect("is there again", "Log")


def test_a_net_is_installed_played_updated_and_removed(browser, tmp_path):
    nets = SOURCE / "examples" / "petri"
    bad = tmp_path / "bad.pnml"
    bad.write_text((nets / "blink.pnml").read_text().replace('"not button"', '"not nothing"'))
    with visiting(browser, "--site", nets / "bare.xml", "--state", tmp_path,
                  expected_errors="status of 4", width=360) as server:
        browser.press("Install a net")
        browser.find(css=".install [type=file]").send_keys(str(nets / "blink.pnml"))
        browser.press("Install", css=".install form")
        browser.find("blink", "dark: 1")
        browser.enter("1", "Signal button", css="input")
        browser.find("blink", "lit: 1")
        browser.expect("Forced", "Signal button")
        assert browser.script("return document.documentElement.scrollWidth") <= 360
        browser.press("Release", "Signal button")
        browser.find("blink", "lit: 0")
        browser.press("Pause", "blink")
        browser.expect("Paused", "blink")

        chooser = browser.script("return document.querySelector('.net [type=file]')")
        chooser.send_keys(str(bad))
        browser.expect("nothing", "blink", css="[role=alert]")
        chooser.send_keys(str(nets / "blink-2.pnml"))
        browser.expect("bench/led-2", "blink")
        browser.press("Remove", "blink")
        browser.driver.switch_to.alert.accept()
        wait_for(lambda: not browser.shown("blink"))
        assert server.get("nets") == []


def test_history_is_drawn_and_downloaded(browser, tmp_path):
    with visiting(browser, described(tmp_path, [sensor("level")]), "--state", tmp_path) as server:
        wait_for(lambda: server.get("stims/1/channels/1/history?from=-60")["samples"])
        browser.press("Details", "level")
        browser.press("24 h", "Range")
        browser.expect("Mean and extremes in V", "History of level")
        browser.find("History of level", css="canvas")
        browser.press("Download CSV", "Range")
        saved = browser.downloads / "level.csv"
        rows = wait_for(lambda: saved.exists() and saved.read_text().splitlines())
        assert float(dict(zip(rows[0].split(","), rows[1].split(",")))["value"]) == 2


def test_text_from_a_teds_stays_text(browser, tmp_path):
    identity = f"<identity manufacturer={quoteattr(MARKUP)} description={quoteattr(MARKUP)}/>"
    channel = sensor(MARKUP, 'date="2001-01-01" interval="365 d"')
    with visiting(browser, described(tmp_path, [channel], identity)):
        browser.expect("Calibration overdue since 2002-01-01", css="article")
        browser.find(css="canvas")
        assert browser.text(css=".group h2") == browser.text(css="article h3") == MARKUP
        browser.press("About")
        browser.press("Meta ID TEDS", css="dialog")
        browser.expect(MARKUP, css="details[open]")
        assert browser.script("return document.querySelectorAll('b, img[src=x]').length") == 0


def test_255_channels_are_paged_and_found(browser, tmp_path):
    with visiting(browser, described(tmp_path, [sensor(f"probe-{n}") for n in range(1, 256)])):
        browser.expect("2.00 V", "probe-1")
        browser.press("Next")
        browser.expect("13 to 24 of 255", css=".pager")
        browser.enter("probe-255", css="[type=search]")
        browser.expect("2.00 V", "probe-255")
        assert len(browser.shown(css="article")) == 1


def test_a_swap_needs_no_reload(browser, tmp_path):
    with visiting(browser, f"pins:{tmp_path}/s"):
        browser.expect("No STIM answers here", css=".group")
        with ForeignStim(tmp_path / "s"):
            browser.find("Channel 1", css=".reading:not(.stale, .empty)")
            before = browser.text("Channel 1", css=".number")
        browser.expect("This STIM is gone", css=".group")
        browser.expect("Stale", "Channel 1")
        assert not browser.find("Channel 2", css="input").is_enabled()
        (tmp_path / "s").unlink(missing_ok=True)
        with ForeignStim(tmp_path / "s", calibrated=True):
            browser.find("Channel 1", css=".reading:not(.stale, .empty)")
            assert browser.text("Channel 1", css=".number") != before


def test_it_reconnects_after_a_restart(browser):
    with visiting(browser, sim("weather"), expected_errors="ERR_CONNECTION|WebSocket") as server:
        browser.find("humidity", css=".reading:not(.stale, .empty)")
        server.stop()
        browser.expect("No connection since", css="#offline")
        browser.expect("Stale", "humidity")
        with Server(sim("weather"), sim("thermostat"), listen=f"127.0.0.1:{server.port}"):
            browser.find("humidity", css=".reading:not(.stale, .empty)")
            browser.find("temperature", css=".reading:not(.stale, .empty)")
            assert not browser.shown(css="#offline")


def test_a_silent_server_is_noticed(browser):
    with visiting(browser, sim("weather"), expected_errors="WebSocket") as server:
        browser.find("humidity", css=".reading:not(.stale, .empty)")
        server.process.send_signal(signal.SIGSTOP)
        try:
            browser.expect("Stale", "humidity")
            browser.expect("No connection since", css="#offline")
        finally:
            server.process.send_signal(signal.SIGCONT)
        browser.find("humidity", css=".reading:not(.stale, .empty)")


def test_tokens_are_asked_for_and_limit_the_controls(browser, tmp_path):
    tokens = tmp_path / "tokens"
    tokens.write_text(f"ncap-tokens 1\nread-write lab {WRITER}\nread-only wall {READER}\n")
    with visiting(browser, sim("thermostat"), "--tokens", tokens, expected_errors="401"):
        browser.enter("not-the-token", css="#token")
        browser.expect("refused", css="#sign-in")
        browser.enter(READER, css="#token")
        browser.expect("°C", "temperature", css=".reading")
        assert browser.shown(css="#read-only") and not browser.shown(css="[role=switch]")

        browser.press("Forget token")
        browser.enter(WRITER, css="#token")
        browser.find("fan", css="[role=switch]").send_keys(" ")
        browser.find("fan", css="[aria-checked=true]")
