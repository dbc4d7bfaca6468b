"""The server beside its peers. Each ratio is the median of rounds in which the two take turns."""
import json
import os
import re
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import websocket

from harness import BUILD, run
from serving import Server, sim

PROGRAMS = BUILD / "tests" / "bench"
SECONDS = 1
ROUNDS = int(os.environ.get("ROUNDS", 5))
FLOATS_PER_REQUEST = 62  # in the 125 registers that one Modbus request may ask for

CHANNEL = """<channel type="sensor"><range unit="degC" min="-40" max="60"/>
    <data model="integer" bits="12" repetitions="{repetitions}"/>
    <calibration><point raw="33" value="-40"/><point raw="1650" value="0"/>
    <point raw="4095" value="60"/></calibration><simulate raw="2465"/></channel>"""


def report(name, figure, digits=0):
    print(f"{name}: {figure:.{digits}f}", flush=True)


def numbers(*command):
    return [float(word) for word in run(*command).stdout.split()]


def describe(folder, channels, values):
    path = folder / f"{channels}-{values}.xml"
    channel = CHANNEL.format(repetitions=values - 1)
    path.write_text(f'<stim max-data-rate="10 MHz">{channel * channels}</stim>')
    return f"sim:{path}"


def compare(names, ours, theirs):
    """Reports our figure, the peer's and their ratio. Gives the rest of our rounds' figures."""
    rounds = [(ours(), theirs()) for _ in range(ROUNDS)]
    report(names[0], statistics.median(own[0] for own, _ in rounds))
    report(names[1], statistics.median(peer for _, peer in rounds))
    report(names[2], statistics.median(own[0] / peer for own, peer in rounds), 2)
    return list(zip(*(own[1:] for own, _ in rounds)))


def wrk(port):
    url = f"http://127.0.0.1:{port}/api/v1/stims/1/channels/1/value?max_age=3600"
    text = run("wrk", "-t1", "-c32", f"-d{SECONDS}s", "--latency", url).stdout
    assert "Non-2xx" not in text and "Socket errors" not in text, text
    delays = [float(number) * {"us": 1, "ms": 1e3, "s": 1e6}[unit]
              for number, unit in re.findall(r"^ +(?:50|99)% +([\d.]+)(\w+)", text, re.M)]
    return [float(re.search(r"Requests/sec: +(\S+)", text)[1]), *delays]


def modbus(registers):
    return numbers(PROGRAMS / "modbus_peer", registers, SECONDS)[0]


def client(server, mode):
    return numbers(PROGRAMS / "ws_client", server.port, SECONDS, mode)


def report_delays(prefix, percentiles, columns):
    for percentile, column in zip(percentiles, columns):
        report(f"{prefix}_{percentile}_us", statistics.median(column))


def reads():
    with Server(sim("weather")) as server, \
            subprocess.Popen([PROGRAMS / "bare_lws"], stdout=subprocess.PIPE) as bare:
        try:
            port = int(bare.stdout.readline())
            delays = compare(("held_reads_per_s", "bare_lws_per_s", "held_read_vs_bare_lws"),
                             lambda: wrk(server.port), lambda: wrk(port)[0])
        finally:
            bare.kill()
        report_delays("held_read", ("p50", "p99"), delays)
        delays = compare(("live_reads_per_s", "libmodbus_trips_per_s", "live_read_vs_libmodbus"),
                         lambda: client(server, "live"), lambda: modbus(2))
        report_delays("live_read", ("p50", "p99", "p999"), delays)


def stream(folder, prefix, values):
    with Server(describe(folder, 1, values) + "?feed=bytes") as server:
        names = f"{prefix}_values_per_s", f"{prefix}_libmodbus_per_s", f"{prefix}_vs_libmodbus"
        lost, = compare(names, lambda: client(server, "stream"),
                        lambda: modbus(2 * FLOATS_PER_REQUEST) * FLOATS_PER_REQUEST)
        report(f"{prefix}_samples_lost", sum(lost))


def cpu_seconds(server):
    tasks = Path(f"/proc/{server.process.pid}/task")
    return sum(int(stats.read_text().split()[0]) for stats in tasks.glob("*/schedstat")) / 1e9


def memory_kib(server):
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    return int(re.search(r"VmRSS:\s+(\d+)", status)[1])


def idle():
    with Server(*map(sim, ("thermostat", "weather", "potentiometer"))) as server:
        before = cpu_seconds(server)
        time.sleep(5)
        report("idle_cpu_percent", (cpu_seconds(server) - before) / 5 * 100, 2)
        report("idle_memory_kib", memory_kib(server))


def memory(folder):
    with Server(describe(folder, 255, 1)) as server:
        server.get("stims/1/channels/255/value")
        report("memory_255_channels_kib", memory_kib(server))
        sockets = []
        for count in 100, 1000:
            while len(sockets) < count:
                socket = websocket.create_connection(f"ws://127.0.0.1:{server.port}/api/v1/ws")
                socket.send(json.dumps({"id": 1, "subscribe": "1/1", "rate": 10}))
                sockets.append(socket)
            for socket in sockets:
                while "samples" not in json.loads(socket.recv()):
                    pass
            report(f"memory_{count}_subscribers_kib", memory_kib(server))


def main():
    with tempfile.TemporaryDirectory() as name:
        reads()
        stream(Path(name), "stream", FLOATS_PER_REQUEST)
        stream(Path(name), "scalar_stream", 1)
        idle()
        memory(Path(name))


main()
