"""Counts round trips in the emulated chip's log. With an argument, it is the polling master."""
import contextlib
import statistics
import sys
import tempfile
from pathlib import Path

import cosim
from emulated_ftdi import Usb
from foreign_stim import DCLK, DIN, DOUT, NACK, NIOE, NTRIG
from harness import run, wait_for
from raw_ftdi import Channel
from serving import Server

BIT_RATE = 3_000_000
SAMPLES = 2048
DESCRIPTION = f"""<stim max-data-rate="{BIT_RATE} Hz">
  <channel type="sensor"><data model="integer" bits="16"/></channel>
</stim>"""
REST = DCLK | NIOE | NTRIG


def pins(levels):
    return bytes([0x80, levels, REST | DIN])


class PollingMaster:
    """Each transfer holds all that may go before the next acknowledge, and the first look."""

    def __init__(self):
        self.channel = Channel(0x6010)
        self.channel.write(b"\x8a\x86" + (30_000_000 // BIT_RATE - 1).to_bytes(2, "little"))

    def exchange(self, commands, size=0):
        self.channel.write(commands + b"\x81\x87")
        replies = b""
        while len(replies) <= size:
            replies += self.channel.read(size + 1 - len(replies))
        return replies

    def step(self, commands, nack, size=0):
        replies = self.exchange(commands, size)
        levels = replies[-1]
        while levels & NACK != nack:
            levels, = self.exchange(b"")
        return replies

    def frame(self, *values):
        received = []
        self.step(pins(DCLK | NTRIG), 0)
        for index, value in enumerate(values):
            last = NTRIG | (DIN if value & 1 else 0)
            commands = pins(NTRIG) + bytes([0x33, 6, value]) + pins(last) + b"\x81"
            seven, levels, _ = self.step(commands + pins(last | DCLK), 0 if index % 2 else NACK, 2)
            received.append(seven << 1 & 0xFF | bool(levels & DOUT))
        self.step(pins(REST), NACK)
        return received

    def stream(self):
        self.frame(3, 0, 1)
        previous = None
        for _ in range(SAMPLES):
            self.step(pins(REST & ~NTRIG), 0)
            self.step(pins(REST), NACK)
            high, low = self.frame(128, 1, 0, 0)[2:]
            assert low == (high + 1) % 256 and previous in (None, (high - 1) % 256)
            previous = high


@contextlib.contextmanager
def board_on(stim):
    with Usb() as usb:
        yield usb, usb.plug("FT2232H", A=stim, bit_rate=BIT_RATE)


def numbered(board):
    """Each event, with the number of the round trip that it came in."""
    number = 0
    for kind, rest in board.history():
        number += kind == "exchange"
        yield number, kind, rest


def exchanges_per_channel_teds(board):
    spans = []
    for number, kind, rest in numbered(board):
        if kind == "byte" and rest.startswith("0 "):
            began = number
        if kind == "frame" and rest.startswith("160 1 "):
            spans += [began, number]
    return spans[-1] - spans[0] + 1


def exchanges_per_read(board, server):
    counts = []
    for _ in range(51):
        before = len(board.events("exchange"))
        server.get("stims/1/channels/1/value")
        counts.append(len(board.events("exchange")) - before)
    return statistics.median(counts)


def samples_per_exchange(board):
    began = next(number for number, kind, _ in numbered(board) if kind == "trigger")
    ends = [number for number, kind, rest in numbered(board)
            if kind == "frame" and rest.startswith("128 1 ")]
    return SAMPLES / (ends[SAMPLES - 1] - began + 1)


def measure(stim):
    with board_on(stim) as (usb, board), Server("ftdi:", env=usb.env) as server:
        wait_for(lambda: server.get("stims/1")["present"])
        yield "exchanges_per_read", exchanges_per_read(board, server)
        yield "exchanges_per_channel_teds", exchanges_per_channel_teds(board)
    with board_on(stim) as (usb, board):
        usb.ncap("watch", "ftdi:", 1, "--rate", "max", "--count", SAMPLES)
        streaming = samples_per_exchange(board)
    with board_on(stim) as (usb, board):
        run(sys.executable, "-B", __file__, "poll", env=usb.env)
        polling = samples_per_exchange(board)
    yield "streaming_samples_per_exchange", streaming
    yield "polling_samples_per_exchange", polling
    yield "streaming_gain", streaming / polling


def main():
    with tempfile.TemporaryDirectory() as folder:
        xml = Path(folder) / "sensor.xml"
        xml.write_text(DESCRIPTION)
        with contextlib.redirect_stdout(sys.stderr), cosim.c_stim(xml) as stim:
            figures = list(measure(stim))
    for key, figure in figures:
        print(f"{key}: {figure:.4g}")


if __name__ == "__main__":
    if sys.argv[1:]:
        PollingMaster().stream()
    else:
        main()
