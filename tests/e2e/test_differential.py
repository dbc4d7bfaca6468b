"""Seeded random operations give the same results from the C core and from the VHDL core.

DIFFERENTIAL_SEED and DIFFERENTIAL_COUNT in the environment give other and longer runs.
"""
import os
import random
import socket
import struct

import pytest

import cosim
from harness import DEVICES, PATIENCE, SOURCE, teds

SEED = int(os.environ.get("DIFFERENTIAL_SEED", 1451))
COUNT = int(os.environ.get("DIFFERENTIAL_COUNT", 500))

DCLK, DIN, DOUT, NIOE, NTRIG, NACK, NINT = (1 << bit for bit in range(7))
AT_REST = DCLK | NIOE | NTRIG
IN_FRAME = DCLK | NTRIG
READ = 128
DATA, COMMAND, STATUS, TRIGGERED, AUXILIARY, MASK, AUXILIARY_MASK = range(7)
TEDS_ADDRESSES = [32, 33, 48, 64, 65, 80, 96, 112]
WRITABLE = [64, 65, 96]

# Both are counted in bytes on the socket, and so in the simulator's time.
SETTLING = 12
MOST_LOOKS = 2000


class Wire:
    """An NCAP that can also break the rules. Each operation returns what it saw."""

    def __init__(self, stim):
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.settimeout(PATIENCE)
        self.socket.connect(str(stim.path))
        self.answers = self.socket.makefile("rb")
        self.nack = NACK
        self.settle()

    def drive(self, levels):
        self.socket.sendall(bytes(levels))
        answers = self.answers.read(len(levels))
        assert len(answers) == len(levels), "the STIM hung up"
        return answers

    def wait(self, levels, nack):
        self.nack = nack
        assert any(self.drive([levels])[0] & NACK == nack for _ in range(MOST_LOOKS)), \
            f"NACK did not {'rise' if nack else 'fall'}"

    def settle(self):
        self.wait(AT_REST, NACK)
        lines = self.drive([AT_REST] * SETTLING)[-1]
        return {"NINT": bool(lines & NINT), "NACK": bool(lines & NACK)}

    def shift(self, byte, bits, levels=IN_FRAME):
        edges = []
        for bit in range(bits):
            low = levels & ~DCLK | (DIN if byte << bit & 0x80 else 0)
            edges += [low, low | DCLK]
        return sum(0x80 >> bit for bit, lines in enumerate(self.drive(edges)[::2]) if lines & DOUT)

    def frame(self, sent, odd_bits=0, stray_trigger=False):
        self.wait(IN_FRAME, 0)
        if stray_trigger:
            self.drive([DCLK] * 3 + [IN_FRAME] * 3)
        received = bytearray()
        for byte in sent:
            received.append(self.shift(byte, 8))
            self.wait(IN_FRAME, self.nack ^ NACK)
        if odd_bits:
            received.append(self.shift(0xA5, odd_bits))
        # NACK may be high already, and then does not show when the frame's end has been seen.
        self.drive([AT_REST] * 2)
        return received.hex(" "), self.settle()

    def trigger(self):
        self.wait(DCLK | NIOE, 0)
        return self.settle()

    def frame_in_trigger(self, sent):
        self.wait(DCLK | NIOE, 0)
        self.drive([DCLK] * SETTLING)
        return self.frame(sent)

    def stray_clocks(self, byte, bits):
        self.shift(byte, bits, AT_REST)
        return self.settle()


class Operations:
    """Makes operations for a STIM whose channels have those (type, size in bytes)."""

    def __init__(self, channels):
        self.random = random.Random(SEED)
        self.channels = channels

    def channel(self):
        last = len(self.channels)
        if self.random.random() < 0.06:
            return self.random.choice([last + 1, 128, 129, 255])
        return self.random.randint(0, last)

    def data_size(self, channel, kind):
        if 1 <= channel <= len(self.channels):
            return self.channels[channel - 1][1]
        return sum(size for each, size in self.channels if each == kind)

    def write_data(self):
        channel = self.channel()
        return [DATA, channel, *self.random.randbytes(self.data_size(channel, "actuator"))]

    def read_data(self):
        channel = self.channel()
        return [READ + DATA, channel, *bytes(self.data_size(channel, "sensor") + 1)]

    def read_register(self):
        address = self.random.choice([STATUS] * 5 + [TRIGGERED, AUXILIARY, MASK, AUXILIARY_MASK])
        channel = self.random.choice([0, self.channel()])
        return [READ + address, channel, *bytes(self.random.choice([1, 2, 2, 2, 3]))]

    def select(self):
        return [TRIGGERED, 0, self.channel()]

    def command(self):
        code = self.random.choice([0, 1, 1, 1, self.random.randrange(12), 256, 257, 0x8001])
        return [COMMAND, self.channel(), *code.to_bytes(2, "big")]

    def write_mask(self):
        mask = self.random.choice([0, 0, 1 << self.random.randrange(16),
                                   self.random.getrandbits(16)])
        address = self.random.choice([MASK, MASK, AUXILIARY_MASK])
        return [address, self.channel(), *mask.to_bytes(2, "big")]

    def read_teds(self):
        address = self.random.choice(TEDS_ADDRESSES + WRITABLE)
        return [READ + address, self.channel(), *bytes(self.random.choice([4, 6, 6, 24, 24, 110]))]

    def teds_image(self):
        body = self.random.randbytes(self.random.choice([0, 1, 5, 5, 14, 14, 74, 75]))
        image = bytearray(struct.pack(">I", len(body) + 2) + body)
        if self.random.random() < 0.1:
            image[self.random.randrange(4)] ^= 1
        image += struct.pack(">H", ~sum(image) & 0xFFFF)
        if self.random.random() < 0.2:
            image[self.random.randrange(len(image))] ^= 0x10
        return image

    def write_teds(self):
        return [self.random.choice(WRITABLE + [32]), self.channel(), *self.teds_image()]

    def anything(self):
        return [self.random.randrange(256), self.channel(),
                *self.random.randbytes(self.random.randrange(4))]

    def any_frame(self):
        makers = {self.write_data: 5, self.read_data: 4, self.read_register: 10, self.select: 3,
                  self.command: 1.5, self.write_mask: 3, self.read_teds: 1.5, self.write_teds: 1,
                  self.anything: 2}
        return self.perhaps_flawed(self.random.choices(list(makers), makers.values())[0]())

    def perhaps_flawed(self, sent):
        flaw = self.random.randrange(30)
        if flaw < 2:
            sent = sent[:self.random.randrange(len(sent))]
        elif flaw == 2:
            sent += self.random.randbytes(self.random.choice([1, 2, 16]))
        return "frame", sent, self.random.randint(1, 7) if flaw in (1, 3) else 0, flaw == 4

    def mixture(self):
        for _ in range(COUNT):
            choice = self.random.random()
            if choice < 0.15:
                yield ("trigger",)
            elif choice < 0.18:
                yield "stray_clocks", self.random.randrange(256), self.random.randint(1, 8)
            elif choice < 0.2:
                yield "frame_in_trigger", self.read_data()
            else:
                yield self.any_frame()

    def rewriting(self):
        """Aims at what hdl-writable.xml lets be written, and reads each write back."""
        for _ in range(COUNT // 6):
            address, channel = self.random.choice([(64, 1), (65, 1), (96, 0), (96, 2)])
            image = self.teds_image()
            yield self.perhaps_flawed([address, channel, *image])
            yield "frame", [READ + STATUS, 0, 0, 0]
            yield "frame", [READ + address, channel, *bytes(len(image) + 1)]

    def every_address(self):
        """Reading the status after each shows whether it was taken as invalid."""
        for function in range(256):
            yield "frame", [function, self.channel(), 0, 0]
            yield "frame", [READ + STATUS, 0, 0, 0]


def channels_of(xml, folder):
    teds("build", xml, "-o", folder)
    channels = []
    while (path := folder / f"channel-{len(channels) + 1}.bin").exists():
        kind, size, repetitions = struct.unpack_from(">13xB24xB2xH", path.read_bytes())
        channels.append((["sensor", "actuator"][kind], size * (repetitions + 1)))
    return channels


def perform(wire, name, *arguments):
    return getattr(wire, name)(*arguments)


def compare(xml, folder, choose):
    """Returns what was applied to the actuators."""
    with cosim.rtl_stim(xml, folder / "rtl") as rtl, cosim.c_stim(xml) as reference:
        wires = Wire(rtl), Wire(reference)
        done = []
        for operation in choose(Operations(channels_of(xml, folder / "teds"))):
            done.append(operation)
            seen, expected = (perform(wire, *operation) for wire in wires)
            assert (seen, rtl.applied()) == (expected, reference.applied()), \
                f"operation {len(done)}, the last of:\n" + "\n".join(map(str, done[-8:]))
        return rtl.applied()


@pytest.mark.parametrize("xml", [
    DEVICES / "thermostat.xml",
    DEVICES / "potentiometer.xml",
    SOURCE / "tests" / "e2e" / "hdl-widths.xml",
    SOURCE / "tests" / "e2e" / "hdl-writable.xml",
], ids=lambda xml: xml.stem)
def test_random_operations(xml, tmp_path):
    applied = compare(xml, tmp_path, Operations.mixture)
    assert bool(applied) == ('"actuator"' in xml.read_text())


def test_every_address(tmp_path):
    compare(DEVICES / "thermostat.xml", tmp_path, Operations.every_address)


def test_writing_teds(tmp_path):
    compare(SOURCE / "tests" / "e2e" / "hdl-writable.xml", tmp_path, Operations.rewriting)
