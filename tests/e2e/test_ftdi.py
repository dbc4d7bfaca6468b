"""The unmodified ncap and the real libftdi1, on emulated chips that judge the pins."""
import json
from contextlib import contextmanager
from datetime import datetime, timedelta

import pytest

import cosim
from emulated_ftdi import MPSSE_MODELS, Usb
from foreign_stim import ACTUATOR, DATA, RAW, READ, SENSOR, TEDS, ForeignStim
from harness import DEVICES, wait_for
from serving import Server
from test_pins import at_byte, is_trigger

SENSOR_VALUE = f"stims/1/channels/{SENSOR}/value"
ACTUATOR_VALUE = f"stims/1/channels/{ACTUATOR}/value"
TIMEOUT = ("--timeout", "0.4")
SLOW_PHASE_NS = 1e9 / 6000 / 2


@pytest.fixture
def usb():
    with Usb() as emulated:
        yield emulated


@pytest.fixture
def stim(tmp_path_factory):
    with ForeignStim(tmp_path_factory.mktemp("pins") / "s") as foreign:
        yield foreign


def plug(usb, stim, model="FT2232H", **settings):
    """The pin opcodes are as quick as they could be: a cycle of the engine for each byte."""
    pin_ns = 250 if model == "FT2232D" else 50
    return usb.plug(model, **{"A": stim, "bit_rate": getattr(stim, "bit_rate", None),
                              "pin_ns": pin_ns, **settings})


def raw(usb, link="ftdi:"):
    return json.loads(usb.ncap("read", link, SENSOR, "--json").stdout)["raw"]


def complaint(usb, *arguments):
    done = usb.ncap(*arguments, status=1)
    assert done.stdout == ""
    return done.stderr


def await_sample(server):
    wait_for(lambda: server.request("GET", SENSOR_VALUE).json.get("raw") == RAW)


@contextmanager
def serving(usb, link="ftdi:"):
    with Server(link, *TIMEOUT, env=usb.env) as server:
        await_sample(server)
        yield server


def passed_checks(usb):
    lines = usb.ncap("check", "ftdi:", "--actuators").stdout.splitlines()
    return {line.split()[1] for line in lines if line.startswith("PASS")}


@pytest.mark.parametrize("model", MPSSE_MODELS)
def test_the_c_core_passes_ncap_check(usb, model):
    with cosim.c_stim(DEVICES / "thermostat.xml") as core:
        plug(usb, core, model, bit_rate=3_000_000, odd_bits=True)
        assert passed_checks(usb) >= {"trigger", "actuators", "abandoned-frame", "stray-clock"}


@pytest.mark.parametrize("model", MPSSE_MODELS)
def test_a_foreign_stim_passes_ncap_check(usb, stim, model):
    stim.only_mandatory = True
    plug(usb, stim, model, odd_bits=True)
    assert passed_checks(usb) >= {"trigger", "actuators", "abandoned-frame"}
    stim.violations.clear()  # the check abandons frames on purpose


@pytest.mark.parametrize("model, bit_rate", [
    ("FT232H", 7_000_000), ("FT2232H", 3_000_000), ("FT4232H", 100_000), ("FT2232D", 1_100_000)])
def test_the_clock_is_clean_and_never_too_fast(usb, stim, model, bit_rate):
    stim.bit_rate = bit_rate
    board = plug(usb, stim, model)
    usb.ncap("write", "ftdi:", ACTUATOR, 165)
    assert stim.applied == [165]
    frames = [[int(word) for word in frame.split()] for frame in board.events("frame")]
    assert min(phase for *address, phase in frames if address == [READ + TEDS, 0]) >= SLOW_PHASE_NS
    assert frames[-1][-1] < 2 * 1e9 / bit_rate / 2
    assert set(board.events("bad-opcode")) <= {"AA", "AB"}


@pytest.mark.parametrize("habit, lateness", [("late_bytes", 200), ("late_seconds", 0.002)])
def test_late_acknowledges(usb, stim, habit, lateness):
    setattr(stim, habit, lateness)
    plug(usb, stim)
    assert raw(usb) == RAW


def test_short_reads(usb, stim):
    plug(usb, stim, short_reads=3)
    assert raw(usb) == RAW


@pytest.mark.parametrize("model, stall, words", [
    ("FT2232H", is_trigger, "NACK did not fall within 400 ms after NTRIG fell"),
    ("FT2232D", at_byte(READ + DATA, 3), "after byte 3 of read frame 128, channel 1"),
], ids=["trigger", "byte"])
def test_a_wait_that_never_ends(usb, stim, model, stall, words):
    plug(usb, stim, model)
    with serving(usb) as server:
        stim.stall = stall
        assert words in server.request("GET", SENSOR_VALUE).error["message"]
        stim.stall = None
        await_sample(server)


def test_an_unplugged_stim(usb, tmp_path_factory):
    path = tmp_path_factory.mktemp("pins") / "s"
    stim = ForeignStim(path)
    plug(usb, stim)
    with Server("ftdi:", *TIMEOUT, env=usb.env) as server:
        with stim:
            await_sample(server)
            stim.hang_up = at_byte(READ + DATA, 3)
            error = server.request("GET", SENSOR_VALUE).error
        assert error["code"] == "absent" and "NSDET" in error["message"]
        with ForeignStim(path):
            await_sample(server)


def test_an_unplugged_adapter(usb, stim):
    board = plug(usb, stim)
    with serving(usb) as server:
        board.set(unplug_at="byte 2")
        error = server.request("GET", SENSOR_VALUE).error
        assert error["code"] == "absent" and "adapter was unplugged" in error["message"]
        wait_for(lambda: not server.get("stims/1")["present"])
        board.set(unplugged=False)
        await_sample(server)


@pytest.mark.parametrize("point, applied", [("byte 2 7", []), ("trigger", [7])])
def test_a_write_cut_off_by_unplugging_is_not_replayed(usb, stim, point, applied):
    board = plug(usb, stim)
    with serving(usb) as server:
        board.set(unplug_at=point)
        error = server.request("PUT", ACTUATOR_VALUE, {"value": 7}).error
        assert not applied or error["code"] == "uncertain"
        board.set(unplugged=False)
        await_sample(server)
        assert server.request("PUT", ACTUATOR_VALUE, {"value": 8}).status == 200
    assert stim.applied == [*applied, 8]
    assert len(stim.frames(DATA)) == 2


def test_a_trigger_queued_behind_a_stalled_write_never_goes_out(usb, stim):
    plug(usb, stim)
    with serving(usb) as server:
        stim.stall = at_byte(DATA, 3)
        error = server.request("PUT", ACTUATOR_VALUE, {"value": 7}).error
        assert "after byte 3 of write frame 0, channel 2" in error["message"]
        stim.stall = None
        await_sample(server)
    assert (stim.applied, len(stim.frames(DATA))) == ([], 1)


@pytest.mark.parametrize("model, settings, link, words", [
    ("FT232H", {"no_permission": True}, "ftdi:", ["no permission", "udev"]),
    ("FT232R", {}, "ftdi:", ["no MPSSE", "FT232H"]),
    ("FT2232D", {}, "ftdi:/B", ["no MPSSE on channel B", "use channel A"]),
    ("FT232H", {"serial": "FT1"}, "ftdi:FT2", ["FT2", "ncap scan"]),
    ("FT232H", {"unplugged": True}, "ftdi:", ["no FTDI adapter", "ncap scan"]),
], ids=["permission", "chip", "channel", "serial", "none"])
def test_an_unusable_adapter_says_what_to_do(usb, stim, model, settings, link, words):
    plug(usb, stim, model, **settings)
    said = complaint(usb, "read", link)
    assert all(word in said for word in words), said
    assert stim.events == []


@pytest.mark.parametrize("link, cause", [
    ("ftdi:/C", "write /A or /B"),
    ("ftdi:?nsdet=maybe", "not an option of ftdi:"),
    ("ftdi:" + "7" * 200, "serial number has at most"),
], ids=["channel", "option", "serial"])
def test_a_malformed_address_is_a_misuse(usb, link, cause):
    assert cause in usb.ncap("read", link, status=2).stderr


def test_an_adapter_in_use_is_named_and_left_alone(usb, stim):
    plug(usb, stim)
    with serving(usb) as server:
        assert "in use; stop the program" in complaint(usb, "read", "ftdi:")
        usb.ncap("scan")
        assert server.get(SENSOR_VALUE)["raw"] == RAW


def test_scan_gives_links_to_paste(usb, stim):
    boards = [usb.plug("FT232R", serial="UART"), usb.plug("FT232H", no_permission=True),
              usb.plug("FT2232D", serial="OLD"), usb.plug("FT4232H", serial="QUAD", B=stim)]
    done = usb.ncap("scan")
    links = [line.split()[0] for line in done.stdout.splitlines()]
    assert links == ["ftdi:OLD", "ftdi:QUAD", "ftdi:QUAD/B"]
    assert "no MPSSE" in done.stderr and "no permission" in done.stderr
    assert [board.history() for board in boards] == [[]] * 4
    assert "serial number" in complaint(usb, "read", "ftdi:")
    assert raw(usb, links[-1]) == RAW


@pytest.mark.parametrize("link", ["ftdi:", "ftdi:?nsdet=unwired"])
def test_nsdet_may_be_unwired(usb, stim, link):
    plug(usb, stim, nsdet_unwired=True)
    assert raw(usb, link) == RAW


def trigger_windows(board):
    """For each trigger, the last event before its round trip and the start of the next one."""
    times = [(kind, int(rest)) for kind, rest in board.history() if kind in ("exchange", "trigger")]
    starts = [index for index, (kind, _) in enumerate(times) if kind == "exchange"]
    return [(times[start - 1][1], times[end][1])
            for start, end in zip(starts, starts[1:]) for _ in range(start + 1, end)]


def test_timestamps_rise_and_lie_within_their_batch(usb, stim):
    board = plug(usb, stim)
    done = usb.ncap("watch", "ftdi:", SENSOR, "--rate", "max", "--count", 100, "--json")
    epoch = datetime.fromisoformat("1970-01-01T00:00:00Z")
    stamps = [(datetime.fromisoformat(json.loads(line)["time"]) - epoch) / timedelta(microseconds=1)
              for line in done.stdout.splitlines()]
    windows = trigger_windows(board)[:100]
    assert len(stamps) == len(windows) == 100 and len(set(windows)) < 50
    assert stamps == sorted(set(stamps))
    for stamp, (earliest, latest) in zip(stamps, windows):
        assert earliest // 1000 <= stamp <= latest // 1000


def test_the_whole_chain_from_http_to_vhdl(usb, tmp_path):
    with cosim.rtl_stim(DEVICES / "thermostat.xml", tmp_path) as rtl:
        usb.plug("FT2232H", B=rtl, nsdet_unwired=True, bit_rate=3_000_000)
        with Server("ftdi:/B", env=usb.env) as server:
            wait_for(lambda: server.get("stims/1")["present"])
            samples = [server.get("stims/1/channels/temperature/value") for _ in range(2)]
            assert [sample["raw"] for sample in samples] == [16, 17]
            assert samples[0]["value"] == pytest.approx(273.15 + 100 * 16 / 255)
            assert server.request("PUT", "stims/1/channels/fan/value", {"value": 12}).status == 200
            assert wait_for(rtl.applied) == ["channel 2 = 0x01"]
