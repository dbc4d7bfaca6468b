"""The inputs of teds: XML, CSV, dumps and folders."""
import struct
from pathlib import Path

from scaling import TEDS, Command, grows, refused, written

CHANNEL = """<channel type="sensor"><data bits="16"/><range unit="V" min="0" max="1e6"/>
    {}</channel>"""
CHANNEL_ID = b"\x03\x04\x00\x03\x01\x01"


def build(folder: Path, xml: str, *options: str) -> Command:
    return [TEDS, "build", written(folder / "a.xml", xml), "-o", "out", *options]


def stim(inside: str) -> str:
    return f"<stim>{CHANNEL.format(inside)}</stim>"


def sealed(body: bytes) -> bytes:
    start = struct.pack(">I", len(body) + 2) + body
    return start + struct.pack(">H", ~sum(start) & 0xFFFF)


def show(folder: Path, content: str | bytes, *options: str) -> Command:
    return [TEDS, "show", written(folder / "end-user.bin", content), *options]


def fill(folder: Path, pattern: str, count: int, content: bytes) -> Path:
    folder.mkdir()
    for number in range(1, count + 1):
        written(folder / pattern.format(number), content)
    return folder


@grows("XML elements", 50_000, status=1)
def elements(folder: Path, count: int) -> Command:
    return build(folder, "<stim>" + "<group/>\n" * count + "</stim>")


@grows("XML elements of 100 attributes", 500, status=1)
def attributes(folder: Path, count: int) -> Command:
    element = "<group " + "\n".join(f'a{i}="1"' for i in range(100)) + "/>"
    return build(folder, f"<stim>{element * count}</stim>")


@grows("XML comments", 100_000)
def comments(folder: Path, count: int) -> Command:
    return build(folder, stim("<!-- a note -->\n" * count))


@grows("Bytes of hex in XML", 60_000)
def hex_in_xml(folder: Path, count: int) -> Command:
    return build(folder, stim("<end-user>" + "5a\n" * count + "</end-user>"))


@refused("XML attributes of one element", 1_000_000)
def too_many_attributes(folder: Path, count: int) -> Command:
    return build(folder, "<stim " + " ".join(f'a{i}="1"' for i in range(count)) + "/>")


@refused("XML names, all different", 900_000)
def too_many_names(folder: Path, count: int) -> Command:
    return build(folder, "<stim>" + "".join(f"<a{i} b{i}=''/>" for i in range(count)) + "</stim>")


@refused("XML levels", 1_000_000)
def too_deep(folder: Path, count: int) -> Command:
    return build(folder, "<stim>" * count)


@refused("XML mistakes", 30_000_000)
def mistakes(folder: Path, count: int) -> Command:
    return build(folder, "<stim>" + "&" * count)


@refused("Bytes of XML", 100_000_000)
def too_large(folder: Path, count: int) -> Command:
    return build(folder, " " * count)


@refused("Brackets in a unit", 1_000_000)
def brackets(folder: Path, count: int) -> Command:
    return build(folder, stim(f'<series unit="{"(" * count}s{")" * count}"/>'))


@refused("Factors in a unit", 1_000_000)
def factors(folder: Path, count: int) -> Command:
    return build(folder, stim(f'<series unit="{"kPa*" * count}s"/>'))


@refused("Channels", 100_000)
def too_many_channels(folder: Path, count: int) -> Command:
    return build(folder, f"<stim>{CHANNEL.format('') * count}</stim>")


@grows("Channels of 256 points, shown as XML", 15)
def channels(folder: Path, count: int) -> Command:
    points = "".join(f'<point raw="{i}" value="{i * i}"/>' for i in range(256))
    xml = f"<stim>{CHANNEL.format(f'<calibration>{points}</calibration>') * count}</stim>"
    return [TEDS, "show", "--xml", written(folder / "a.xml", xml)]


@grows("Points in XML, fitted", 10_000)
def points(folder: Path, count: int) -> Command:
    inside = "".join(f'<point raw="{i / 4}" value="{i}"/>' for i in range(count))
    return build(folder, stim(f'<calibration fit="3">{inside}</calibration>'))


@grows("Rows of CSV, fitted", 10_000)
def rows(folder: Path, count: int) -> Command:
    written(folder / "a.csv", "".join(f"{i / 4},{i}\n" for i in range(count)))
    return build(folder, stim('<calibration csv="a.csv" fit="3"/>'))


@grows("Columns of CSV", 10_000)
def columns(folder: Path, count: int) -> Command:
    lines = ["raw,value" + ",note" * count] + [f"{i},{i}" + ",1" * count for i in range(3)]
    written(folder / "a.csv", "\n".join(lines))
    return build(folder, stim('<calibration csv="a.csv"/>'))


@grows("Cells of a calibration, as HTML", 16)
def cells(folder: Path, count: int) -> Command:
    def axis(segments: int) -> str:
        ends = " ".join(map(str, range(segments + 1)))
        return f'<input degree="0" boundaries="{ends}"/>'

    inside = axis(count - 1) + axis(255) + "<cell>1</cell>" * 255 * (count - 1)
    xml = stim(f"<calibration>{inside}</calibration>").replace("<stim>", '<stim strict="false">')
    return [TEDS, "show", "--html", written(folder / "a.xml", xml)]


@grows("Bytes of hex text", 60_000)
def hex_text(folder: Path, count: int) -> Command:
    return show(folder, sealed(bytes(count)).hex("\n"))


@grows("Bytes on one line of a listing", 60_000)
def long_line(folder: Path, count: int) -> Command:
    teds = sealed(b" " * count)
    return show(folder, f"0: {teds[:4].hex()}\n4: " + teds[4:].hex(" ").replace(" ", "  "))


@grows("Unclosed comments in hex text", 20_000, status=1)
def unclosed(folder: Path, count: int) -> Command:
    return show(folder, "/* " * count)


@grows("Intel HEX records, last first", 4000)
def records(folder: Path, count: int) -> Command:
    heads = [struct.pack(">BHBB", 1, at, 0, byte) for at, byte in enumerate(sealed(bytes(count)))]
    lines = [f":{head.hex()}{-sum(head) & 0xFF:02x}\n" for head in reversed(heads)]
    return show(folder, "".join(lines) + ":00000001ff\n")


@refused("Bytes that a listing repeats", 1 << 40)
def repeats(folder: Path, count: int) -> Command:
    return show(folder, f"0000000 00\n*\n{count:x}\n")


@refused("Bytes of a 1451.2 TEDS", 30_000_000)
def large_teds(folder: Path, count: int) -> Command:
    return show(folder, sealed(bytes(count)))


@refused("Bytes of a 1451.0 TEDS", 30_000_000)
def large_block(folder: Path, count: int) -> Command:
    return show(folder, CHANNEL_ID + b"\x0a\x01\x00" * (count // 3), "--standard", "1451.0-2007")


@refused("Bytes of a 1451.4 TEDS", 30_000_000)
def large_stream(folder: Path, count: int) -> Command:
    return show(folder, b"\x1f\x00" + b"\x85" * count, "--container", "stream")


for form in ("json", "xml", "html"):
    @grows(f"1451.0 tuples, as {form}", 20_000)
    def tuples(folder: Path, count: int, form: str = form) -> Command:
        return show(folder, sealed(CHANNEL_ID + b"\x0a\x01\x00" * count), f"--{form}")


@grows("1451.0 tuples, compared", 2000, status=1)
def compared(folder: Path, count: int) -> Command:
    return [TEDS, "diff", *(written(folder / name, sealed(CHANNEL_ID + item * count))
                            for name, item in (("a", b"\x0a\x01\x00"), ("b", b"\x0a\x01\x01")))]


@grows("1451.0 tuples, checked", 20_000)
def checked(folder: Path, count: int) -> Command:
    return [TEDS, "check", written(folder / "a", sealed(CHANNEL_ID + b"\x0a\x01\x00" * count))]


@grows("1451.0 TEDS in XML, built twice", 500)
def described(folder: Path, count: int) -> Command:
    inside = "".join(f'<teds standard="1451.0-2007" kind="channel" channel="{i + 1}"/>'
                     for i in range(count))
    fill(folder / "out", "channel-{}.bin", count, b"")
    return build(folder, f'<teds-1451.0 version="1">{inside}</teds-1451.0>')


@grows("1451.0 files, as XML", 500)
def files_as_xml(folder: Path, count: int) -> Command:
    return [TEDS, "show", "--xml", fill(folder / "a", "channel-{}.bin", count, sealed(CHANNEL_ID))]


@grows("1451.0 files, checked", 500, status=1)
def files_checked(folder: Path, count: int) -> Command:
    content = sealed(CHANNEL_ID + b"\x0a\x01\x01")
    return [TEDS, "check", fill(folder / "a", "channel-{}.bin", count, content)]


@grows("1451.0 files, compared", 500, status=1)
def files_compared(folder: Path, count: int) -> Command:
    return [TEDS, "diff", *(fill(folder / name, "channel-{}.bin", count, sealed(CHANNEL_ID + item))
                            for name, item in (("a", b""), ("b", b"\x0a\x01\x01")))]


@grows("1451.2 files, each of its own STIM", 1000)
def stims(folder: Path, count: int) -> Command:
    return [TEDS, "show", fill(folder / "a", "end-user_{}.bin", count, sealed(b"text"))]
