"""--trace, judged by sigrok's SPI decoder and by the times in the file."""
import resource
import signal
from dataclasses import dataclass

import pytest

from foreign_stim import ACTUATOR, SENSOR, ForeignStim
from harness import DEVICES, ncap, need, run

LINES = ["DCLK", "DIN", "DOUT", "NIOE", "NTRIG", "NACK", "NINT", "NSDET"]
SPI = "spi:clk=DCLK:mosi=DIN:miso=DOUT:cs=NIOE:cpol=1:cpha=1"
SLOW_PHASE = 1 / 6000 / 2
TICK = 10e-9


@dataclass
class Change:
    time: float
    line: str
    level: int


@pytest.fixture
def folder(tmp_path_factory):
    """Short enough for a socket's path."""
    return tmp_path_factory.mktemp("trace")


def decoded(trace, line):
    """Each frame's bytes on "mosi" or "miso"."""
    output = run(need("sigrok-cli"), "-i", trace, "-P", SPI, "-A", f"spi={line}-transfer").stdout
    return [bytes.fromhex(row.partition(":")[2]) for row in output.splitlines()]


def changes(trace):
    """Every change after the first levels."""
    header, body = trace.read_text().split("$enddefinitions $end\n")
    assert "$timescale 10 ns $end" in header
    names = {row.split()[3]: row.split()[4] for row in header.splitlines() if "$var" in row}
    assert list(names.values()) == LINES
    found, time = [], 0
    for row in body.splitlines():
        if row[0] == "#":
            time = int(row[1:]) * TICK
        elif row[0] != "$":
            found.append(Change(time, names[row[1:]], int(row[0])))
    return found[len(LINES):]


def times(found, line, level):
    return [change.time for change in found if (change.line, change.level) == (line, level)]


def shortest_phases(found):
    """The shortest time between two edges of DCLK, in each frame."""
    clock = [change.time for change in found if change.line == "DCLK"]
    for start, end in zip(times(found, "NIOE", 0), times(found, "NIOE", 1)):
        edges = [time for time in clock if start < time < end]
        yield min(later - earlier for earlier, later in zip(edges, edges[1:]))


@pytest.mark.parametrize("late_bytes", [0, 3])
def test_sigrok_finds_the_bytes_that_crossed_the_socket(folder, late_bytes):
    trace = folder / "wire.vcd"
    with ForeignStim(folder / "s", late_bytes=late_bytes) as stim:
        ncap("write", stim.link, ACTUATOR, 0xA5, "--trace", trace)
    sent = decoded(trace, "mosi")
    assert bytes([0, ACTUATOR, 0xA5]) in sent
    assert sent == [frame.received for frame in stim.frames()]
    assert decoded(trace, "miso") == [frame.sent for frame in stim.frames()]


def test_sigrok_finds_the_bytes_of_a_simulated_stim(folder):
    trace = folder / "wire.vcd"
    link = f"sim:{DEVICES / 'thermostat.xml'}"
    printed = ncap("raw", link, 160, 1, "--count", 96, "--trace", trace).stdout
    channel_teds = bytes.fromhex(printed)
    assert channel_teds[:4] == bytes([0, 0, 0, 92])
    assert decoded(trace, "mosi")[-1][:2] == bytes([160, 1])
    assert decoded(trace, "miso")[-1][2:] == channel_teds


def test_the_clock_is_slow_until_the_meta_teds_is_read(folder):
    trace = folder / "wire.vcd"
    with ForeignStim(folder / "s", bit_rate=50_000) as stim:
        ncap("read", stim.link, SENSOR, "--trace", trace)
    slow = sum(frame.received[:2] == bytes([160, 0]) for frame in stim.frames())
    phases = list(shortest_phases(changes(trace)))
    assert min(phases[:slow]) >= SLOW_PHASE - TICK
    assert min(phases[slow:]) >= 1 / 50_000 / 2 - TICK


def test_the_clock_then_runs_at_the_rate_of_the_teds(folder):
    trace = folder / "wire.vcd"
    ncap("read", f"sim:{DEVICES / 'thermostat.xml'}", 1, "--trace", trace)
    phases = list(shortest_phases(changes(trace)))
    assert phases[0] == pytest.approx(SLOW_PHASE, abs=2 * TICK)
    assert phases[-1] == pytest.approx(1 / 3e6 / 2, abs=2 * TICK)


def test_the_write_set_up_time_passes_before_the_trigger(folder):
    trace = folder / "wire.vcd"
    with ForeignStim(folder / "s", write_setup=0.04) as stim:
        ncap("write", stim.link, ACTUATOR, 1, "--trace", trace)
    found = changes(trace)
    [trigger] = times(found, "NTRIG", 0)
    write_end = times(found, "NIOE", 1)[stim.frames().index(stim.frames(0)[0])]
    assert trigger - write_end >= 0.04 - 2 * TICK


def test_the_read_set_up_time_passes_after_the_acknowledge(folder):
    trace = folder / "wire.vcd"
    with ForeignStim(folder / "s", read_setup=0.04) as stim:
        ncap("read", stim.link, SENSOR, "--trace", trace)
    found = changes(trace)
    [trigger] = times(found, "NTRIG", 0)
    acknowledge = min(time for time in times(found, "NACK", 0) if time > trigger)
    read_start = times(found, "NIOE", 0)[stim.frames().index(stim.frames(128)[0])]
    assert read_start - acknowledge >= 0.04 - 2 * TICK


def test_a_failed_run_leaves_its_trace(folder):
    trace = folder / "wire.vcd"
    with ForeignStim(folder / "s", stall=lambda event: True) as stim:
        ncap("info", stim.link, "--timeout", "0.3", "--trace", trace, status=1)
    assert [(change.line, change.level) for change in changes(trace)] == [("NIOE", 0), ("NIOE", 1)]


@pytest.mark.parametrize("trace, cause", [("/dev/full", "No space"), ("no/such.vcd", "No such")])
def test_a_trace_that_cannot_be_written_is_an_error(folder, trace, cause):
    done = ncap("info", "pins:s", "--trace", trace, status=1, cwd=folder)
    assert f"cannot write the trace {trace}: {cause}" in done.stderr


def test_a_trace_whose_end_is_lost_is_an_error(folder):
    trace = folder / "wire.vcd"
    command = ["read", f"sim:{DEVICES}/weather.xml", 1, "--trace", trace]
    ncap(*command)
    room = trace.stat().st_size * 19 // 20  # real pauses make the size vary a little

    def limit_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    assert "File too large" in ncap(*command, status=1, preexec_fn=limit_files).stderr
