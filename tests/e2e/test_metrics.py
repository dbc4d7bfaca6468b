"""/metrics, as Prometheus reads it."""
import re

from harness import DEVICES, need, run, wait_for
from serving import Server, sim
from sockets import Socket


def test_the_figures_follow_what_happens(tmp_path):
    with Server(sim("weather"), f"pins:{tmp_path}/s") as server:
        for _ in range(3):
            server.get("stims/1/channels/1/value")
        with Socket(server) as client:
            client.subscribe("")
            figures = server.metrics()
        assert figures['ncap_samples_total{stim="1"}'] == 3
        assert figures['ncap_stim_present{stim="1",name=""}'] == 1
        assert figures['ncap_stim_present{stim="2",name=""}'] == 0
        assert (figures["ncap_websockets"], figures["ncap_subscriptions"]) == (1, 1)
        assert figures["process_resident_memory_bytes"] > 0
        wait_for(lambda: server.metrics()["ncap_connections"] == 1)
        assert server.metrics()["ncap_subscriptions"] == 0


def test_text_from_a_teds_stays_in_its_label(tmp_path):
    text = (DEVICES / "thermostat.xml").read_text()
    text = text.replace('"temperature"', r'"a&quot;} 1&#10;forged{b=&quot;\\"')
    text = re.sub(r'<calibration date="\d{4}', '<calibration date="2001', text)
    (tmp_path / "odd.xml").write_text(text)
    with Server(f"sim:{tmp_path}/odd.xml") as server:
        page = server.request("GET", "/metrics").body.decode()
    assert re.search(r"^ncap_calibration_overdue\{.*forged.*\} 1$", page, re.MULTILINE)
    assert "\nforged" not in page
    run(need("promtool", "prometheus"), "check", "metrics", input=page)
