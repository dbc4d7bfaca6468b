"""A STIM on a pins: socket that shares no code, and no TEDS encoder, with lib1451.

Channel 1 is a 12-bit sensor in kelvin and channel 2 an 8-bit actuator. To try it by hand:

    python3 tests/e2e/foreign_stim.py /tmp/stim.sock &
    ncap info pins:/tmp/stim.sock
"""
import math
import select
import socket
import struct
import sys
import threading
import time
from dataclasses import dataclass, field
from pathlib import Path

DCLK, DIN, DOUT, NIOE, NTRIG, NACK, NINT, NSDET = (1 << bit for bit in range(8))

READ = 128
DATA, COMMAND, STATUS, TRIGGERED_CHANNEL, MASK = 0, 1, 2, 3, 5
TEDS, CALIBRATION = 32, 64
MANDATORY = {DATA, READ + DATA, COMMAND, READ + STATUS, TRIGGERED_CHANNEL, MASK, READ + TEDS}
OPERATIONAL = 0x0100

SENSOR, ACTUATOR = 1, 2
RAW = 0x9A1
KELVIN = bytes.fromhex("00808080808080828080")
DIGITAL = bytes.fromhex("04808080808080808080")


def sealed(body):
    head = struct.pack(">I", len(body) + 2) + body
    return head + struct.pack(">H", 0xFFFF - sum(head) % 0x10000)


@dataclass
class Frame:
    """Every byte that was clocked, the two of the address included."""
    received: bytearray = field(default_factory=bytearray)
    sent: bytearray = field(default_factory=bytearray)


@dataclass
class Trigger:
    channel: int


@dataclass
class ForeignStim:
    """Serves one connection after another while it is used as a context manager."""
    path: Path

    bit_rate: int = 1_000_000
    write_setup: float = 0.0
    read_setup: float = 0.0
    calibrated: bool = False    # channel 1 has a Calibration TEDS: 170 K + raw / 16

    late_bytes: int = 0         # NACK moves only after this many more bytes on the socket
    late_seconds: float = 0.0   # and after this long
    only_mandatory: bool = False  # other addresses read as `filler`, not as an empty TEDS
    filler: int = 0x00
    stall: object = None        # each of these three is a test of the Frame or Trigger under way:
    unplug: object = None       # NACK stops moving; NSDET goes high;
    hang_up: object = None      # the socket closes
    corrupt: tuple = None       # the (function, channel) of a TEDS that has a bit flipped
    lengths: dict = field(default_factory=dict)  # false length fields, by (function, channel)

    def __post_init__(self):
        self.link = f"pins:{self.path}"
        self.events = []
        self.violations = []
        self.applied = []
        self.triggered_channel = 0
        self.sample = 0
        self.written = 0

    def frames(self, function=None):
        frames = [event for event in self.events if isinstance(event, Frame)]
        return [frame for frame in frames
                if function is None or frame.received[:1] == bytes([function])]

    def triggers(self):
        return [event.channel for event in self.events if isinstance(event, Trigger)]

    # The TEDS

    def meta_teds(self):
        return sealed(struct.pack(
            ">BB10s4xBBHI10fIH", 2, 1, bytes(range(1, 11)), 2, 2, 0, 0,
            1e-3, self.write_setup, self.read_setup, 1e-3, 0, 1e-3, 1e-4, 1e-4, 1e-4, 1e-4,
            self.bit_rate, 0))

    def channel_teds(self, channel):
        sensor = channel == SENSOR
        kind, units, upper, size, bits = (0, KELVIN, 4095, 2, 12) if sensor else (
            1, DIGITAL, 200, 1, 8)
        return sealed(struct.pack(
            ">B4xIB10s3fBBBHH2f10s8fB", sensor and self.calibrated, 0, kind, units, 0, upper, 0.5,
            0, 0, size, bits, 0, math.nan, math.nan, DIGITAL,
            1e-3, self.write_setup, self.read_setup, 1e-3, 0, 1e-4, 0, 0, 0))

    @staticmethod
    def calibration_teds():
        return sealed(struct.pack(">II5B5f", 0, 0, 1, SENSOR, 0, 1, 1, 0, 4096, 0, 170, 1 / 16))

    def content(self, function, channel):
        if function == READ + DATA and channel in (0, SENSOR):
            return struct.pack(">H", self.sample)
        if function == READ + STATUS:
            return struct.pack(">H", OPERATIONAL)
        if function == READ + TEDS and channel <= ACTUATOR:
            return self.channel_teds(channel) if channel else self.meta_teds()
        if (function, channel) == (READ + CALIBRATION, SENSOR) and self.calibrated:
            return self.calibration_teds()
        return b"" if self.only_mandatory else bytes(4)

    def reply(self, function, channel):
        reply = bytearray(self.content(function, channel))
        if (function, channel) in self.lengths:
            reply[:4] = struct.pack(">I", self.lengths[function, channel])
        if (function, channel) == self.corrupt:
            reply[-3] ^= 0x01
        return reply

    # Frames and triggers

    def next_byte(self):
        received = self.current.received
        if len(received) < 2 or received[0] < READ:
            return 0xFF
        reply = self.reply(*received[:2])[len(received) - 2:]
        return reply[0] if reply else self.filler

    def end_frame(self):
        if self.bit_count != 0:
            self.violations.append("a frame ended inside a byte")
        match list(self.current.received):
            case [function, 0, channel] if function == TRIGGERED_CHANNEL:
                self.triggered_channel = channel
            case [function, channel, value] if function == DATA and channel in (0, ACTUATOR):
                self.written = value

    def trigger(self):
        if self.triggered_channel in (0, SENSOR):
            self.sample = RAW
        if self.triggered_channel in (0, ACTUATOR):
            self.applied.append(self.written)

    # The pins

    def power_up(self):
        self.ncap = DCLK | NIOE | NTRIG
        self.own = NACK | NINT
        self.due = None
        self.current = None
        self.connected = True

    def move_nack(self, level, stalled=False):
        bytes_left = math.inf if stalled else self.late_bytes
        self.due = (level, bytes_left, time.monotonic() + self.late_seconds)

    def acknowledge(self, level):
        if self.unplug and self.unplug(self.current):
            self.own |= NSDET
        if self.hang_up and self.hang_up(self.current):
            self.connected = False
        self.move_nack(level, self.stall and self.stall(self.current))

    def begin(self, event):
        if self.current or self.due or not self.own & NACK:
            self.violations.append("a step began before the last was over")
        self.current = event
        self.events.append(event)
        self.bit_count = self.shift = 0
        self.acknowledge(0)

    def end(self):
        if isinstance(self.current, Frame):
            self.end_frame()
        self.current = self.due = None
        if not self.own & NACK:
            self.move_nack(NACK)

    def clock(self, levels):
        if self.due or not isinstance(self.current, Frame):
            self.violations.append("DCLK moved before NACK had")
        elif not levels & DCLK:
            bit = self.next_byte() << self.bit_count & 0x80
            self.own = self.own & ~DOUT | (DOUT if bit else 0)
        else:
            self.shift = self.shift << 1 | bool(levels & DIN)
            self.bit_count += 1
            if self.bit_count == 8:
                self.current.sent.append(self.next_byte())
                self.current.received.append(self.shift)
                self.bit_count = self.shift = 0
                self.acknowledge(~self.own & NACK)

    def pass_time(self):
        level, bytes_left, when = self.due
        self.due = (level, bytes_left - 1, when)
        if bytes_left <= 0 and time.monotonic() >= when:
            self.own = self.own & ~NACK | level
            self.due = None

    def step(self, levels):
        fell, rose = self.ncap & ~levels, ~self.ncap & levels
        self.ncap = levels
        if (fell | rose) & DCLK:
            self.clock(levels)
        if rose & (NIOE | NTRIG):
            self.end()
        if fell & NIOE:
            self.begin(Frame())
        if fell & NTRIG:
            self.trigger()
            self.begin(Trigger(self.triggered_channel))
        if self.due:
            self.pass_time()
        # The NCAP's bits mean nothing in an answer, so make them as misleading as can be.
        return self.own | ~levels & (DCLK | DIN | NIOE | NTRIG)

    # The socket

    def ready(self, peer):
        return self.stop_reader not in select.select([peer, self.stop_reader], [], [])[0]

    def converse(self, connection):
        self.power_up()
        while self.connected and self.ready(connection) and (data := connection.recv(4096)):
            answers = bytes(self.step(levels) for levels in data)
            if self.connected:
                connection.sendall(answers)

    def serve(self):
        while self.ready(self.listener):
            with self.listener.accept()[0] as connection:
                try:
                    self.converse(connection)
                except ConnectionError:
                    pass

    def __enter__(self):
        self.listener = socket.socket(socket.AF_UNIX)
        self.listener.bind(str(self.path))
        self.listener.listen()
        self.stop_reader, self.stop_writer = socket.socketpair()
        self.thread = threading.Thread(target=self.serve, daemon=True)
        self.thread.start()
        return self

    def __exit__(self, *exception):
        self.stop_writer.close()
        self.thread.join()
        self.stop_reader.close()
        self.listener.close()
        self.path.unlink()
        assert self.violations == []


if __name__ == "__main__":
    with ForeignStim(Path(sys.argv[1]), calibrated=True) as stim:
        stim.thread.join()
