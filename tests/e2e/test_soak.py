"""A thousand swaps between different STIMs, with clients reading and history on."""
import itertools
import json
import re
import signal
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

from cosim import c_stim
from harness import DEVICES, PATIENCE
from serving import Server

websocket = pytest.importorskip("websocket", reason="Debian: python3-websocket")

# Finding a STIM takes a third of a second of real time, so many links swap at once.
LINKS = 25
SWAPS = 1000
WARM_UP = 400
SAMPLES = 4
# Bytes. SQLite's cache is still filling.
GROWTH_PER_SWAP = 2048

# The first channel's name tells them apart.
KINDS = {"thermostat": "temperature", "potentiometer": None, "pressure": "pressure"}


def connect(server):
    return closing(websocket.create_connection(
        f"ws://127.0.0.1:{server.port}/api/v1/ws", PATIENCE, suppress_origin=True,
        skip_utf8_validation=True, socket=server.connect()))


def private_bytes(server):
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    return 1024 * int(re.search(r"RssAnon:\s*(\d+)", status)[1])


def read_over_http(server, stopping):
    statuses = Counter()
    routes = ["/channels/1/value", "", "/channels/0/teds/meta", "/channels/1/history?from=-1"]
    for route, link in itertools.cycle(itertools.product(routes, range(1, LINKS + 1))):
        if stopping.wait(0.005):
            return statuses
        statuses[server.request("GET", f"stims/{link}{route}").status] += 1


def read_over_websocket(server, stopping):
    """Each connection ends abruptly, with a subscription open and a read under way."""
    statuses = Counter()
    for link in itertools.cycle(range(1, LINKS + 1)):
        if stopping.wait(0.02):
            return statuses
        read = {"id": 1, "method": "GET", "path": f"/api/v1/stims/{link}/channels/1/value"}
        with connect(server) as client:
            client.send(json.dumps({"id": 2, "subscribe": f"{link}/1", "rate": 50}))
            client.send(json.dumps(read))
            while (answer := json.loads(client.recv())).get("id") != 1:
                pass
            statuses[answer["status"]] += 1
            client.send(json.dumps(read))
            client.shutdown()


def swap_all(server, stims):
    """Pulls each STIM after a few samples. Gives the memory in use after each swap."""
    names = [itertools.cycle(KINDS.values()) for _ in stims]
    pulled = set()
    sampled = Counter()
    memory = []
    with connect(server) as client:
        client.send(json.dumps({"id": 1, "subscribe": "", "rate": 20}))
        while len(memory) < SWAPS:
            message = json.loads(client.recv())
            assert "missed" not in message
            if message.get("event") == "presence" and not message["present"]:
                link = int(message["tag"].removeprefix("s"))
                pulled.remove(link)
                stims[link].process.send_signal(signal.SIGUSR2)
            # The NCAP's own parameters, such as ncap:log, are no channels.
            for sample in (each for each in message.get("samples", []) if each["channel"]):
                link = int(sample["tag"].split("/")[0].removeprefix("s"))
                if sample["channel"] == 1 and sample["seq"] >= SAMPLES and link not in pulled:
                    assert sample["name"] == next(names[link])
                    if sampled[link] > 0:
                        memory.append(private_bytes(server))
                    sampled[link] += 1
                    pulled.add(link)
                    stims[link].process.send_signal(signal.SIGUSR1)
    assert all(sampled[link] > 1 for link in range(LINKS))
    return memory


def test_a_thousand_swaps_leave_the_server_clean_and_no_larger(tmp_path):
    stopping = threading.Event()
    with ExitStack() as stack:
        stims = [stack.enter_context(c_stim(*(DEVICES / f"{kind}.xml" for kind in KINDS)))
                 for _ in range(LINKS)]
        site = tmp_path / "site.xml"
        site.write_text('<site version="1" state="history">' + "".join(
            f'<stim name="s{i}" link="{stim.link}" timeout="{PATIENCE} s"/>'
            for i, stim in enumerate(stims)) + "</site>")
        server = stack.enter_context(Server("--site", site))
        sanitized = re.search("lib[at]san", Path(f"/proc/{server.process.pid}/maps").read_text())
        pool = stack.enter_context(ThreadPoolExecutor())
        stack.callback(stopping.set)
        readers = [pool.submit(read, server, stopping)
                   for read in (read_over_http, read_over_websocket)]
        memory = swap_all(server, stims)
        stopping.set()
        for reader in readers:
            assert set(reader.result()) == {200, 503}
    print("KiB after each 100 swaps:", [size // 1024 for size in memory[99::100]])
    # A sanitizer's own records grow. What it finds, leaks included, fails the server's exit.
    growth = min(memory[SWAPS - 100:]) - max(memory[:WARM_UP])
    assert sanitized or growth < GROWTH_PER_SWAP * (SWAPS - WARM_UP)
