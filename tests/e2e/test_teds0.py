"""IEEE 1451.0 through the teds command."""
import json
import random
import struct

import pytest
from harness import DEVICES, shared, teds

EDITIONS = ["1451.0-2007", "1451.0-2024"]


def tuple_of(number, value, width=1):
    return bytes([number]) + len(value).to_bytes(width, "big") + value


def framed(kind, body, width=1):
    block = bytes([3, 4, 0, kind, 1, width]) + body
    start = struct.pack(">I", len(block) + 2) + block
    return start + struct.pack(">H", 0xFFFF - sum(start) % 0x10000)


def shown(path):
    found = json.loads(teds("show", "--json", path).stdout)
    return found[0] if isinstance(found, list) else found


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def rebuilt(source, scratch):
    teds("build", "-", "-o", scratch / "again", input=teds("show", "--xml", source).stdout)
    return contents(scratch / "again")


def vector(name):
    return shared(f"vectors/dot0/{name}.hex")


def test_digi2_data_blocks():
    assert "no length or checksum" in teds("show", vector("digi2-meta")).stderr
    meta = shown(vector("digi2-meta"))["fields"]
    assert [meta[key] for key in ("OHoldOff", "SHoldOff", "TestTime")] == [1.2, 1.2, 10]
    assert meta["MaxChan"] == 2
    channel = shown(vector("digi2-channel"))["fields"]
    assert [channel[key] for key in ("LowLimit", "HiLimit", "PhyUnits")] == [1, 33.3, "m^(1/2)"]
    assert "a stray Repeats, inside Sample" in teds("check", vector("digi2-channel")).stderr


def test_keio_records():
    for name in ("meta", "name", "phy", "channel1"):
        record = shown(vector(f"keio-{name}"))
        assert (record["standard"], record["checksum"]) == ("1451.0-2024", {"valid": True})
    assert shown(vector("keio-meta"))["fields"]["MaxChan"] == 4
    assert shown(vector("keio-name"))["fields"]["TCName"] == "TEMP"
    assert "-19.95 °C" in teds("show", vector("keio-channel1")).stdout
    warnings = teds("check", vector("keio-channel1")).stderr
    assert "Sample lacks SigBits" in warnings and "a stray DatModel" in warnings


@pytest.mark.parametrize("name", ["digi2-meta", "digi2-channel", "keio-meta", "keio-name",
                                  "keio-phy", "keio-channel1"])
def test_published_records_build_back(name, tmp_path):
    published = bytes.fromhex(vector(name).read_text())
    assert list(rebuilt(vector(name), tmp_path).values()) == [published]


@pytest.mark.parametrize("edition", EDITIONS)
@pytest.mark.parametrize("device", sorted(DEVICES.glob("*.xml")), ids=lambda path: path.stem)
def test_examples_build_check_and_build_back(device, edition, tmp_path):
    built = teds("build", device, "--standard", edition, "-o", tmp_path / "tim")
    assert f"not carried over to {edition} from meta" in built.stderr
    assert teds("check", tmp_path / "tim").stderr == ""
    assert f"IEEE {edition} channel TEDS" in teds("show", tmp_path / "tim").stdout
    assert "<tuple" not in teds("show", "--xml", tmp_path / "tim").stdout
    assert rebuilt(tmp_path / "tim", tmp_path) == contents(tmp_path / "tim")


def test_a_data_sheet_has_the_curve(tmp_path):
    teds("build", DEVICES / "pressure.xml", "--standard", EDITIONS[0], "-o", tmp_path)
    page = teds("show", "--html", tmp_path).stdout
    assert "PT-4, TIM " in page and "Calibration of channel 1, with its other inputs" in page


def test_a_long_uuid_and_a_missing_channel(tmp_path):
    uuid = "00112233445566778899001122334455"
    teds("build", DEVICES / "thermostat.xml", "--standard", EDITIONS[1], "--uuid", uuid,
         "-o", tmp_path)
    assert shown(tmp_path / "meta.bin")["fields"]["UUID"] == uuid
    (tmp_path / "channel-2.bin").unlink()
    assert "MaxChan is" in teds("check", tmp_path, status=1).stderr


def test_odd_tuples_build_back(tmp_path):
    chance = random.Random(1451)
    folder = tmp_path / "odd"
    folder.mkdir()

    def tuples(width, depth):
        values = [tuples(width, depth - 1) if depth and chance.random() < 0.3
                  else chance.randbytes(chance.choice([0, 1, 1, 2, 4, 4, 8, 10]))
                  for _ in range(chance.randrange(6))]
        return b"".join(tuple_of(chance.randrange(4, 62), value[:255], width) for value in values)

    for number in range(1, 121):
        code, kind = chance.choice([(3, "channel"), (5, "calibration"), (200, "code-200")])
        width = chance.choice([1, 2, 4])
        (folder / f"{kind}-{number}.bin").write_bytes(framed(code, tuples(width, 2), width))
    (folder / "name.bin").write_bytes(framed(12, b"\x04\x01\x00Oven \xb0")[:-1] + b"\x00")
    assert rebuilt(folder, tmp_path) == contents(folder)
    assert teds("show", folder).stdout.count(": IEEE 1451.0-2007") == 121
    assert len(json.loads(teds("show", "--json", folder).stdout)) == 121


@pytest.mark.parametrize("content, message", [
    (framed(3, tuple_of(13, struct.pack(">f", 2)) + tuple_of(14, struct.pack(">f", 1))),
     "LowLimit, 2, is above HiLimit, 1"),
    (framed(3, tuple_of(13, b"\0")), "LowLimit cannot be read"),
    (framed(3, b"\x0d\x09\0"), "type 13 at byte 10 runs past the end"),
    (framed(1, tuple_of(13, b"\0\1"))[:-1], "says 12 bytes follow, but 11 do"),
    (framed(1, tuple_of(13, b"\0\1"))[:-1] + b"\0", "wrong checksum"),
    (framed(5, b""), "no usable curve"),
])
def test_check_names_the_cause(content, message, tmp_path):
    (tmp_path / "record.bin").write_bytes(content)
    assert message in teds("check", tmp_path / "record.bin", status=1).stderr


@pytest.mark.parametrize("inside, message", [
    ('<LowLimt value="1"/>', "LowLimit"),
    ('<ChanType value="256"/>', "from 0 to 255"),
    ('<PhyUnits value="degC"/>', "not an SI unit"),
    (f'<tuple type="200" hex="{"00" * 256}"/>', "too long for a tuple-length of 1"),
    ('<PhyUnits value="C"/>', "coulomb"),
    ('<bare value="abc"/>', "would be misread"),
], ids=["misspelt", "range", "unit", "length", "celsius", "bare"])
def test_mistakes_in_xml(inside, message, tmp_path):
    xml = (f'<teds-1451.0 version="1"><teds standard="1451.0-2007" kind="channel">{inside}</teds>'
           '</teds-1451.0>')
    assert message in teds("build", "-", "-o", tmp_path, input=xml, status=1).stderr
    assert not contents(tmp_path)


@pytest.mark.parametrize("xml, message", [
    ("<TEDS-1451.0/>", "it must be <stim> or <teds-1451.0>"),
    ('<teds-1451.0><teds standard="1451.0-2007" kind="name"><Format value="0"/>'
     '<bare value="abc"/><TCName value="x"/></teds></teds-1451.0>', "would be misread"),
    ('<teds-1451.0><teds standard="1451.0-2007" kind="phy" envelope="false" checksum="1"/>'
     '</teds-1451.0>', "there is no checksum"),
    ('<teds-1451.0><teds standard="1451.0-2007" kind="meta" channel="3"/></teds-1451.0>',
     "the whole TIM's"),
], ids=["capitals", "after-bare", "checksum", "meta-channel"])
def test_mistakes_around_the_tuples(xml, message, tmp_path):
    assert message in teds("build", "-", "-o", tmp_path, input=xml, status=1).stderr
