"""Fleets of 5 and of 50 NCAPs, each with 10 channels at 10 Hz, through one mosquitto."""
import contextlib
import os
import signal
import sys
import tempfile
import time
from pathlib import Path

from brokers import Mosquitto
from harness import wait_for
from serving import Server

SECONDS = float(os.environ.get("DURATION", 25))  # long enough to renew every subscription
CHANNELS = 10
CHANNEL = """<channel type="sensor"><range unit="V" min="0" max="10"/>
    <data model="integer" bits="12"/><simulate raw="2465"/>
    <calibration><point raw="0" value="0"/><point raw="4095" value="10"/></calibration></channel>"""


def cpu_seconds(processes):
    threads = (path for each in processes for path in Path(f"/proc/{each.pid}/task").iterdir())
    return sum(int((path / "schedstat").read_text().split()[0]) for path in threads) / 1e9


def fresh_channels(follower):
    return sum(channel["fresh"] for ncap in follower.get("fleet")["ncaps"]
               for tim in ncap["tims"] for channel in tim["channels"])


def account(follower, name, member):
    """Samples sent and lost. One on its way looks lost, so the least of many looks counts."""
    looks = []
    while len(looks) < 50 and all(lost for lost, _ in looks):
        sent = member.metrics()["ncap_mqtt_events_total"]
        (received,) = (each["samples"] for each in follower.get("fleet")["ncaps"]
                       if each["name"] == name)
        if member.metrics()["ncap_mqtt_events_total"] == sent:
            looks.append((sent - received, sent))
    return min(looks)


def settle_accounts(follower, members):
    """One at a time while the rest are paused, so that the broker's queues are empty."""
    try:
        for member in members.values():
            member.process.send_signal(signal.SIGSTOP)
        wait_for(lambda: len({follower.metrics()["ncap_fleet_samples_total"]
                              for _ in range(5)}) == 1)
        for name, member in members.items():
            member.process.send_signal(signal.SIGCONT)
            yield account(follower, name, member)
            member.stop()
    finally:
        for member in members.values():
            member.process.send_signal(signal.SIGCONT)


def observe(follower, groups):
    def look():
        return {**follower.metrics(), "time": time.monotonic(),
                **{name: cpu_seconds(processes) for name, processes in groups.items()}}

    before = look()
    time.sleep(SECONDS)
    change = {name: value - before[name] for name, value in look().items()}
    samples = change["ncap_fleet_samples_total"]
    return {
        "samples_per_second": samples / change["time"],
        "mean_delay_ms": 1000 * change["ncap_fleet_delay_seconds_total"] / samples,
        **{f"over_{bound}_ms_percent":
           100 * change[f'ncap_fleet_late_samples_total{{over="{bound / 1000}"}}'] / samples
           for bound in (10, 100)},
        **{f"{name}_cpu_percent": 100 * change[name] / change["time"] for name in groups}}


def measure(folder, count):
    device, site = folder / "stim.xml", folder / "site.xml"
    with contextlib.ExitStack() as running:
        broker = running.enter_context(Mosquitto(folder))
        device.write_text(f'<stim max-data-rate="10 MHz">{CHANNEL * CHANNELS}</stim>')
        site.write_text(f'<site><fleet url="{broker.url}" rate="10 Hz"/></site>')
        members = {f"n{number}": running.enter_context(
            Server("--mqtt", f"{broker.url}/plant/n{number}", f"sim:{device}"))
            for number in range(count)}
        follower = running.enter_context(Server("--site", site))
        wait_for(lambda: fresh_channels(follower) == count * CHANNELS)
        figures = observe(follower, {"follower": [follower.process], "broker": [broker.process],
                                     "all_ncaps": [each.process for each in members.values()]})
        lost, sent = map(sum, zip(*settle_accounts(follower, members)))
    for name, figure in {"samples_sent": sent, "samples_lost": lost, **figures}.items():
        print(f"fleet_{count}_{name}: {round(figure, 2):.10g}", flush=True)
    return lost == 0


def main():
    with tempfile.TemporaryDirectory() as name:
        if not all([measure(Path(name), count) for count in (5, 50)]):
            sys.exit("samples were lost")


main()
