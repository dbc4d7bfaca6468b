"""Replaces and pauses a running net over HTTP, beside compiling the same net as C."""
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from harness import BUILD, SOURCE, wait_for
from serving import Server

ROUNDS = 101
COMPILATIONS = 5
OURS = '<toolspecific tool="lib1451" version="1">{}</toolspecific>'


def ring(places):
    """Each edge of the button moves a token on, and every other place lights the LED."""
    parts = []
    for i in range(places):
        marking = "" if i else "<initialMarking><text>1</text></initialMarking>"
        light = OURS.format(f'<set output="led" value="{i % 2}"/>')
        guard = OURS.format(f'<fire guard="button != {i % 2}"/>')
        parts.append(f"""<place id="p{i}"><name><text>place-{i}</text></name>{marking}{light}
            <graphics><position x="{80 * i}" y="40"/></graphics></place>
            <transition id="t{i}"><name><text>move-{i}</text></name>{guard}
            <graphics><position x="{80 * i + 40}" y="120"/></graphics></transition>
            <arc id="i{i}" source="p{i}" target="t{i}"/>
            <arc id="o{i}" source="t{i}" target="p{(i + 1) % places}"/>""")
    signals = OURS.format('<input name="button" tag="bench/button"/>'
                          '<output name="led" tag="bench/led" safe="0"/>')
    return f'<pnml><net id="n">{signals}<page id="g">{"".join(parts)}</page></net></pnml>'.encode()


def ring_in_c(places):
    fire = "".join(f"if (now[{i}] && button != {i % 2}) "
                   f"{{ next[{i}]--; next[{(i + 1) % places}]++; }}\n" for i in range(places))
    light = "".join(f"if (next[{i}]) led = {i % 2};\n" for i in range(places))
    return f"""#include <stdio.h>
        #include <string.h>
        int main(void) {{
            int now[{places}] = {{1}}, next[{places}] = {{1}};
            for (int button, led = 0; (button = getchar()) != EOF; putchar(led)) {{
                {fire}{light}
                memcpy(now, next, sizeof now);
            }}
        }}"""


def timed(action, *arguments, **options):
    start = time.perf_counter()
    result = action(*arguments, **options)
    return (time.perf_counter() - start) * 1000, result


def reprogram(server, places):
    """Until an answer that shows a new net, which has taken a step."""
    pnml = ring(places)
    revision = server.request("PUT", "nets/ring", pnml).json["revision"]
    for _ in range(ROUNDS):
        took, reply = timed(server.request, "PUT", "nets/ring", pnml)
        net = reply.json
        assert net["state"] == "running" and net["steps"] > 0 and net["revision"] != revision, net
        revision = net["revision"]
        yield took


def pause(server):
    for _ in range(ROUNDS):
        took, reply = timed(server.request, "POST", "nets/ring/pause", b"")
        assert reply.json["state"] == "paused"
        assert server.request("POST", "nets/ring/start", b"").json["state"] == "running"
        yield took


def compile_ring(folder, places):
    """By its full path, so that no cache stands in for the compiler."""
    (folder / "ring.c").write_text(ring_in_c(places))
    for _ in range(COMPILATIONS):
        yield timed(subprocess.run, ["/usr/bin/cc", "ring.c"], cwd=folder, check=True)[0]


def show(name, times):
    print(f"{name}: {statistics.median(times):.2f}", flush=True)


def main():
    # Not under /tmp, which may be in memory.
    with tempfile.TemporaryDirectory(dir=BUILD) as name:
        with Server("--site", SOURCE / "examples/petri/bare.xml", "--state", name) as server:
            wait_for(lambda: server.get("stims/bench")["present"])
            show("reprogram_ms", reprogram(server, 50))
            show("pause_ms", pause(server))
            show("reprogram_500_places_ms", reprogram(server, 500))
        show("peer_cc_ms", compile_ring(Path(name), 50))
        show("peer_cc_500_places_ms", compile_ring(Path(name), 500))


main()
