"""`teds show` and `teds check`, on TEDS that are packed here from the layouts."""
import json
import struct

import pytest
from harness import shared, teds

KELVIN = bytes.fromhex("00808080808080828080")
DIGITAL = b"\4" + b"\x80" * 9


def summed(data):
    return data + struct.pack(">H", 0xFFFF - sum(data) % 0x10000)


def wrap(body):
    return summed(struct.pack(">I", len(body) + 2) + body)


def meta(channels=1, update=1e-4, groups=b"\1\0\1\1"):
    uuid = bytes.fromhex("8d4d9da65281fa800001")
    fields = struct.pack(">BBHI10fIH", channels, 1, 0, 0, update, *[0] * 9, 3000000, len(groups))
    return wrap(b"\2\1" + uuid + bytes(4) + fields + groups)


def channel(key=1, kind=0, limits=(273.15, 373.15), bits=8):
    return wrap(struct.pack(">B4xIB10s3fBBBHH8x10s8fx", key, 0, kind, KELVIN, *limits, 0.5,
                            0, 0, 1, bits, 0, DIGITAL, 1e-4, *[0] * 7))


def calibration(source=1, slope=100 / 255):
    return wrap(struct.pack(">II5B5f", 1768435200, 86400 * 365, 1, source, 0, 1, 1,
                            0, 255, 0, 273.15, slope))


def identity(short_texts, descriptions, tail=b""):
    body = bytes([len(descriptions), *descriptions])
    for language, description in descriptions.items():
        block = bytes([0, 0, language]) + b"".join(bytes([len(t)]) + t for t in short_texts)
        block += struct.pack(">H", len(description)) + description + tail
        body += summed(struct.pack(">H", len(block) + 2) + block)
    return wrap(body)


STIM = {
    "meta": meta(),
    "meta-id": identity([b"Acme", b"T1", b"", b"7", b""], {25: b"Probe", 22: "Fühler".encode()},
                        b"\0\5\1\3all"),
    "channel-1": channel(),
    "channel-id-1": identity([b""] * 4, {25: b"air\x1b[2J"}),
    "calibration-1": calibration(),
    "calibration-id-1": identity([], {25: b"bath"}),
}


def save(folder, files):
    for name, content in files.items():
        if content is not None:
            (folder / f"{name}.bin").write_bytes(content)
    return folder


def shown(*paths):
    return json.loads(teds("show", "--json", *paths).stdout)


def test_text_is_for_people(tmp_path):
    text = teds("show", save(tmp_path, STIM)).stdout
    for part in ["0 to 100 °C", "0.5 °C", "100 µs", "3 Mbit/s", "arbitrary: channels 1", "Fühler",
                 "30°16'19\" N", "2026-01-15\n", "365 d", "0 to 255 gives 0 to 100 °C", "bath"]:
        assert part in text
    assert "\x1b" not in text


def test_json_is_si(tmp_path):
    extras = {"end-user": wrap(b"rack 4"), "extension-177-1": wrap(b"\0\1\0\2\xff")}
    found = {item["kind"]: item for item in shown(save(tmp_path, STIM | extras))}
    assert len(found) == 8
    assert found["meta"]["groups"] == [{"type": "arbitrary", "members": [1]}]
    assert found["meta"]["uuid_fields"]["year"] == 2026
    assert [(text["language"], text["description"], text["group_names"])
            for text in found["meta-id"]["languages"]] == [("en", "Probe", ["all"]),
                                                           ("de", "Fühler", ["all"])]
    assert (found["channel"]["range"]["min"], found["channel"]["range"]["unit"]) == (273.15, "K")
    assert found["calibration"]["inputs"][0]["boundaries"] == [0, 255]
    assert found["end-user"]["text"] == "rack 4"
    assert (found["extension"]["address"], found["extension"]["hex"]) == (177, "ff")


def test_xml_builds_back_to_the_same_bytes(tmp_path):
    (tmp_path / "stim.xml").write_text(teds("show", "--xml", save(tmp_path, STIM)).stdout, "utf-8")
    teds("build", tmp_path / "stim.xml", "-o", tmp_path / "again")
    assert {path.stem: path.read_bytes() for path in (tmp_path / "again").iterdir()} == STIM
    assert "one STIM" in teds("show", "--xml", tmp_path, tmp_path / "again", status=1).stderr


def test_a_multinomial_is_written_out(tmp_path):
    body = struct.pack(">II9B", 0, 0, 2, 1, 2, 0, 1, 1, 2, 1, 1)
    body += struct.pack(">12f", 0, 9, -5, 5, 0, 2, 1, 0, -3, 4, 0, 6)
    text = teds("show", save(tmp_path, {"calibration-1": wrap(body)})).stdout
    assert "x1 from 0 to 9, x2 from -5 to 5" in text
    assert "y = 1 - 3 (x2 - 2)^2 + 4 x1 + 6 x1 (x2 - 2)^2" in text


@pytest.mark.parametrize("name", STIM)
def test_a_renamed_file_is_recognised(tmp_path, name):
    kind = name.removesuffix("-1")
    save(tmp_path, {"dump": STIM[name], "channel-9": STIM[name]})
    (tmp_path / "notes.txt").write_text("\ufeff" + STIM[name].hex(" ").upper() + "\r\n", "utf-8")
    items = shown(*tmp_path.iterdir())
    assert [item["kind"] for item in items] == [kind] * 3
    assert shown(tmp_path / "dump.bin")[0]["channel"] == (0 if "meta" in name else None)
    assert teds("show", "-", input=STIM[name].hex()).stdout.startswith("-: 1451.2")


@pytest.mark.parametrize("content, cause", [
    (b"", "too few"),
    ("00 00".encode("utf-16"), "too few"),
    (channel()[:50], "92 bytes follow it, but 46 do"),
    (wrap(bytes(20)), "do not add up"),
    (b"00 00\n0g", 'channel-1.bin:2: "0g"'),
])
@pytest.mark.parametrize("command", ["show", "check"])
def test_a_broken_file_gets_its_cause(tmp_path, command, content, cause):
    done = teds(command, save(tmp_path, STIM | {"channel-1": content}), status=1)
    assert cause in done.stderr
    assert command == "check" or done.stdout == ""


@pytest.mark.parametrize("name, content, cause", [
    ("meta", meta(groups=b"\2\0\1\1"), "groups do not agree with their count"),
    ("calibration-1", calibration(slope=float("inf")), "finite offsets and coefficients"),
], ids=["groups", "coefficient"])
@pytest.mark.parametrize("form", ["--json", "--xml"])
def test_a_malformed_body_gets_its_cause(tmp_path, form, name, content, cause):
    done = teds("show", form, save(tmp_path, STIM | {name: content}), status=1)
    assert cause in done.stderr and done.stdout == ""


def test_a_sound_stim_has_no_findings_whole_or_in_part(tmp_path):
    done = teds("check", save(tmp_path, STIM))
    assert (done.stdout, done.stderr) == ("6 TEDS checked: 0 errors, 0 warnings\n", "")
    for path in tmp_path.iterdir():
        assert teds("check", path).stderr == ""


@pytest.mark.parametrize("changes, finding", [
    ({"channel-1": channel(limits=(300, 280))}, "error: channel 1: the lower limit, 300, is"),
    ({"channel-1": channel(bits=9)}, "error: channel 1: the integer data model cannot have 9"),
    ({"channel-1": channel(kind=9)}, "error: channel 1: channel type 9 is reserved"),
    ({"channel-1": channel(key=0)}, "error: channel 1: there is a Calibration TEDS"),
    ({"calibration-1": None}, 'error: channel 1: the calibration key is "fixed"'),
    ({"calibration-1": calibration(source=2)}, "error: channel 1: calibration input 1 is"),
    ({"calibration-1": calibration(slope=0.2)}, "warning: channel 1: the range is 0 to 100 °C"),
    ({"channel-1": channel(kind=1)}, "warning: channel 1: the range needs raw values"),
    ({"meta": None}, "error: the Meta-TEDS is missing"),
    ({"meta": meta(channels=2)}, "error: channel 2: the Channel TEDS is missing"),
    ({"meta": meta(update=1e-5)}, "error: channel 1: the update time is 0.0001"),
    ({"meta": meta(update=-1)}, "error: the update time of -1 s"),
    ({"meta": meta(groups=b"\1\0\1\2")}, "error: group 1 has channel 2"),
    ({"channel-2": channel(key=0)}, "error: channel 2: the Meta-TEDS has a channel count"),
    ({"end-user-1": wrap(b"x")}, "error: channel 1: there is an end-user TEDS"),
    ({"extension-176": wrap(bytes(4))}, "error: there is an extension TEDS at 176"),
])
def test_check_finds_what_makes_no_sense(tmp_path, changes, finding):
    status = 1 if finding.startswith("error") else 0
    assert finding in teds("check", save(tmp_path, STIM | changes), status=status).stderr


@pytest.mark.parametrize("name, stored, computed, field", [
    ("channel-1", "FFA1", "EACC", "-273 to 333 K"),
    ("channel-2", "FFA1", "ED48", "4 to 12 V"),
    ("meta", "FFB1", "F29F", "spare bytes"),
])
def test_published_checksums_are_wrong(name, stored, computed, field):
    path = shared(f"vectors/dot2/{name}-as-printed.hex")
    message = f"stored {stored}, computed {computed}"
    assert message in teds("check", path, status=1).stderr
    done = teds("show", path)
    assert message in done.stderr and field in done.stdout
    assert not shown(path)[0]["checksum"]["valid"]


@pytest.mark.parametrize("name", ["meta", "channel-1", "channel-2"])
def test_repaired_vectors_decode_to_the_published_stim(name):
    repaired, published = shown(shared(f"vectors/dot2/{name}-repaired.hex"),
                                shared(f"devices/published/{name}.hex"))
    assert repaired.pop("timing") == pytest.approx(published.pop("timing"), rel=2e-7)
    assert {key for key in repaired if repaired[key] != published[key]} == {"file", "checksum"}


def test_the_published_stim_earns_only_warnings():
    done = teds("check", shared("devices/published"))
    assert "warning: channel 1: the lower limit of -273 K is below absolute zero" in done.stderr
