"""Dumps in the forms that people and tools give them."""
import json
import subprocess

import pytest
from harness import need, teds

# The run of equal bytes makes listings abbreviate, and the length is odd.
BODY = b"12 ab |#; cd" + bytes(70) + bytes(range(120, 135))
FRAMED = (len(BODY) + 2).to_bytes(4, "big") + BODY
TEDS = FRAMED + (0xFFFF - sum(FRAMED)).to_bytes(2, "big")


def record(offset, data, kind=0):
    fields = bytes([len(data), offset >> 8, offset & 255, kind]) + data
    return f":{fields.hex().upper()}{-sum(fields) & 255:02X}\n"


RECORDS = [record(at, TEDS[at:at + 16]) for at in range(0, len(TEDS), 16)]
END = record(0, b"", 1)
PREFIXED = ", ".join(hex(byte) for byte in TEDS)


def show(tmp_path, content, status=0):
    path = tmp_path / "end-user.hex"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return teds("show", "--json", path, status=status)


def assert_read(tmp_path, content):
    [shown] = json.loads(show(tmp_path, content).stdout)
    assert bytes.fromhex(shown["hex"]) == BODY and shown["checksum"]["valid"]


FORMS = {
    "commas": TEDS.hex(",").upper(),
    "colons": TEDS.hex(":"),
    "semicolons": TEDS.hex(";"),
    "prefixed": PREFIXED,
    "by field": f"{TEDS[:4].hex()} {TEDS[4:].hex(' ')}",
    "comments": f"# 25 °C {{\r\n{TEDS[:4].hex()} ; 00\r\n/* 01\n*/ {TEDS[4:].hex()} // 02",
    "array": f"#include <stdint.h>\nuint8_t a[{len(TEDS)}] = {{\n{PREFIXED},\n}};\nint b = 3;\n",
    "decimal array": "{" + ",".join(map(str, TEDS)) + "}",
    "marked": TEDS.hex(" ").encode("utf-8-sig"),
    "utf-16": TEDS.hex(" ").encode("utf-16"),
    "utf-16 unmarked": TEDS.hex(" ").encode("utf-16-be"),
    "intel": "".join(RECORDS) + END,
    "intel, paged and shuffled": record(0, b"\x08\x00", 4) + "".join(RECORDS[::-1]) + END,
}


@pytest.mark.parametrize("form", FORMS)
def test_text_gives_the_bytes(tmp_path, form):
    assert_read(tmp_path, FORMS[form])


def listed(command):
    need(command.split()[0])
    return subprocess.run(command.split(), input=TEDS, capture_output=True, check=True).stdout


@pytest.mark.parametrize("command", [
    "xxd", "xxd -a", "xxd -u -g1", "xxd -g4 -c8", "xxd -p", "xxd -i", "hexdump", "hexdump -C",
    "hexdump -x", "od -Ax -tx1", "od -Ax -tx1z", "od -An -v -tx1",
])
def test_so_do_listings(tmp_path, command):
    assert_read(tmp_path, listed(command))


@pytest.mark.parametrize("command", ["xxd -e", "od", "od -x", "od -Ax -tx4", "od -An -tx1"])
def test_a_listing_that_would_be_misread_is_refused(tmp_path, command):
    assert "end-user.hex:" in show(tmp_path, listed(command), status=1).stderr


@pytest.mark.parametrize("content, cause", [
    ("".join(RECORDS), "without its end record"),
    (RECORDS[0] + RECORDS[2] + END, ":2: a gap: no record gives addresses 0x10 to 0x1F"),
    (RECORDS[0] * 2 + END, "given twice"),
    (RECORDS[0].replace("3132", "3133") + END, ":1: the checksum"),
    ("0x0000, 0x0002", "order of its bytes"),
    ("0x00, 16", "give 0x to every byte"),
    ("{0, 256}", "not a byte"),
    ("a = {0}; b = {1};", "a second array"),
    ("00000000: 0001\n00000010: 0203\n", "a line is missing"),
    ("00000000  00 01\n*\n", "length is unknown"),
    ("00 01 " * 8 + "\n02\0\n03 04\n", ":2: hex text with the control character 0x00"),
    ("\x1b[32m00 01\x1b[0m " * 8, ":1: hex text with the control character 0x1B"),
])
def test_a_mistake_is_named(tmp_path, content, cause):
    assert cause in show(tmp_path, content, status=1).stderr


@pytest.mark.parametrize("content", [bytes(2**20 + 1), "0000000 00\n*\n100001\n"],
                         ids=["binary", "repeated"])
def test_more_bytes_than_a_teds_may_have_are_refused(tmp_path, content):
    assert "a TEDS may have 1 MiB" in show(tmp_path, content, status=1).stderr


def test_a_1451_4_stream_that_could_not_be_built_again_is_refused(tmp_path):
    (tmp_path / "long").write_bytes(b"\x1f\x00" + b"\x85" * 65535)
    done = teds("show", "--container", "stream", tmp_path / "long", status=1)
    assert "may have 65536" in done.stderr
