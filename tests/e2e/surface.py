"""Lists what users build on, a line each, by asking the built commands.

Run it to print today's list, as tests/compatibility/1/surface.txt holds that of release 1.
"""
import contextlib
import json
import re
import shutil
import socket
import sqlite3
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from brokers import Mosquitto
from harness import NCAP, SOURCE, TEDS, run, wait_for
from serving import Server
from sockets import Socket

SAMPLES = SOURCE / "tests" / "compatibility" / "1"
TOKEN = "sample-write-token"
XS = "{http://www.w3.org/2001/XMLSchema}"
CHANNEL = "/api/v1/stims/{stim}/channels/{channel}"

# The method, the route, what is asked of it, and the body.
REQUESTS = [
    ("GET", "/api/v1/stims", "stims", None),
    ("GET", "/api/v1/stims/{stim}", "stims/lab", None),
    ("GET", CHANNEL + "/value", "stims/lab/channels/heat/value", None),
    ("GET", CHANNEL + "/history", "stims/lab/channels/hum/history", None),
    ("GET", CHANNEL + "/teds/{kind}", "stims/lab/channels/heat/teds/channel", None),
    ("POST", "/api/v1/stims/{stim}/raw", "stims/lab/raw",
     {"function": 130, "channel": 0, "count": 2}),
    ("GET", "/api/v1/objects", "objects", None),
    ("GET", "/api/v1/objects/{tag}", "objects/cooler", None),
    ("POST", "/api/v1/objects/{tag}", "objects/cooler/setpoint/Read", {}),
    ("GET", "/api/v1/nets", "nets", None),
    ("GET", "/api/v1/nets/{name}", "nets/keeper", None),
    ("GET", "/api/v1/log", "log", None),
    ("GET", "/api/v1/alarms", "alarms", None),
    ("GET", "/api/v1/fleet", "fleet", None),
    ("GET", "/api/v1/site", "site", None),
    ("GET", "/api/v1/access", "access", None),
]

NET = (SAMPLES / "site" / "net.pnml").read_bytes()
PUMP = "stims/lab/channels/pump/value"

# What is wrong with a request, and its method, path, body and headers.
MISTAKES = {
    "a wrong token": ("GET", "stims", None, {"Authorization": "Bearer none-of-the-tokens"}),
    "a reader writes": ("PUT", PUMP, {"value": 1}, {"Authorization": "Bearer sample-read-token"}),
    "another origin": ("PUT", PUMP, {"value": 1}, {"Origin": "http://other.example"}),
    "another host": ("GET", "stims", None, {"Host": "other.example"}),
    "no such STIM": ("GET", "stims/9"),
    "no such method": ("DELETE", "stims"),
    "a sensor is written": ("PUT", "stims/lab/channels/heat/value", {"value": 300}),
    "not JSON": ("PUT", PUMP, b"{"),
    "no value": ("PUT", PUMP, {}),
    "a block's output": ("PUT", PUMP, {"value": 1}),
    "past a limit": ("POST", "objects/watch/level/Write", {"arguments": [10]}),
    "chunks": ("PUT", PUMP, None, {"Transfer-Encoding": "chunked"}),
    "a gigabyte": ("PUT", PUMP, None, {"Content-Length": 10 ** 9}),
    "no WebSocket": ("GET", "ws"),
    "not a net": ("PUT", "nets/other", b"<pnml/>"),
    "a net's name": ("PUT", "nets/keeper?only=install", NET),
    "a block's name": ("PUT", "nets/cooler", NET),
    "a stopped net pauses": ("POST", "nets/spare/pause", {}),
    "a peer that is away": ("POST", "objects/hall/lab/heat/Read", {}),
}


class Keeper(Server):
    def request(self, method, path, body=None, headers=None):
        headers = {"Authorization": f"Bearer {TOKEN}", **(headers or {})}
        return super().request(method, path, body, headers)


@contextlib.contextmanager
def unpacked(folder, broker):
    """Copies the samples into the folder, ready to serve, and gives the site file."""
    shutil.copytree(SAMPLES, folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
    for each in (folder, *folder.rglob("*/")):
        each.chmod(0o700)
    site = folder / "site" / "site.xml"
    for dump in site.parent.glob("state/*.sql"):
        with contextlib.closing(sqlite3.connect(dump.with_suffix(".sqlite"))) as database:
            database.execute("PRAGMA synchronous = OFF")
            database.executescript(dump.read_text().replace("@SITE@", str(site.parent.resolve())))
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        site.write_text(site.read_text().replace("@BROKER@", str(broker.port))
                        .replace("@CLOSED@", str(closed.getsockname()[1])))
        yield site


def commands():
    for program in (TEDS, NCAP):
        listed = run(program, "--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
        for command in re.findall(r"^  ([a-z-]+)", listed, re.M):
            yield f"command {program.name} {command}"
            said = run(program, command, "--help").stdout
            for flags in re.findall(r"^ +(?:(-\w), )?(--[\w-]+)( \S)?", said, re.M):
                yield from (f"flag {program.name} {command} {flag}{' VALUE' if flags[2] else ''}"
                            for flag in flags[:2] if flag and flags[1] != "--help")


def words_below(node, place, named):
    """Of a schema: attributes, their listed values, and elements, each with its place."""
    if node.tag == XS + "enumeration":
        yield f"{place}={node.get('value')}"
    if node.tag in (XS + "element", XS + "attribute"):
        place += ("/" if node.tag == XS + "element" else "/@") + node.get("name")
        yield place
    references = " ".join(node.get(key, "") for key in ("type", "ref", "base", "memberTypes"))
    for inner in (*node, *(each for name in references.split() for each in named.get(name, []))):
        yield from words_below(inner, place, named)


def xml_words():
    for schema in (*SOURCE.glob("teds/**/*.xsd"), *SOURCE.glob("ncap/**/*.xsd")):
        root = ElementTree.parse(schema).getroot()
        named = {}
        for node in root:
            if node.tag != XS + "element":
                named.setdefault(node.get("name"), []).append(node)
        for element in root.findall(XS + "element"):
            yield from (f"xml {word}" for word in words_below(element, "", named))


def members(value, place=""):
    if isinstance(value, dict):
        for name, inner in value.items():
            yield f"{place}.{name}"
            yield from members(inner, f"{place}.{name}")
    elif isinstance(value, list):
        for inner in value:
            yield from members(inner, f"{place}[]")


def teds_members():
    for description in sorted(SAMPLES.glob("descriptions/*.xml")):
        shown = json.loads(run(TEDS, "show", "--json", description).stdout)
        yield from (f"json teds show {description.name} {name}" for name in members(shown))


def routes(document):
    for path, item in document["paths"].items():
        for method in item.keys() - {"parameters"}:
            yield f"route {method.upper()} {path}"
            yield from (f"route {method.upper()} {path}?{each['name']}"
                        for each in item[method].get("parameters", []) if each.get("in") == "query")


def answers(server):
    wait_for(lambda: any(channel["value"] is not None for ncap in server.get("fleet")["ncaps"]
                         for tim in ncap["tims"] for channel in tim["channels"]))
    for method, route, path, body in REQUESTS:
        reply = server.request(method, path, body)
        assert reply.status == 200, reply.body
        yield method, route, reply.json


def operations(server):
    for tag in {each["class"]: each["tag"] for each in server.get("objects")[1:]}.values():
        found = server.get(f"objects/{tag}")
        for each in found["operations"]:
            yield f"operation {each['id']} {each['name']}({each['signature']})"
        yield f"class {found['class']} {found['class_id']}"


def metrics(server):
    text = server.request("GET", "/metrics").body.decode()
    yield from (f"metric {name}" for name in re.findall(r"^# TYPE (.*)", text, re.M))
    for name, labels in re.findall(r"^(\w+)\{(.*)\}", text, re.M):
        yield from (f"label {name} {label}" for label in re.findall(r'(\w+)="', labels))


def refusals(server):
    for mistake, request in MISTAKES.items():
        reply = server.request(*request)
        yield f"refusal {mistake}: {reply.status} {reply.error['code']}"


def columns(server):
    link = f"sim:{SAMPLES}/descriptions/module.xml"
    tables = {path: server.request("GET", f"{path}?format=csv").body.decode()
              for path in ("log", "stims/lab/channels/hum/history")}
    tables["ncap watch"] = run(NCAP, "watch", link, "heat", "--count", "1", "--csv").stdout
    for table, text in tables.items():
        for place, name in enumerate(text.splitlines()[0].split(",")):
            yield f"column {table} {place} {name}"


def events(server):
    with Socket(server, f"?token={TOKEN}") as client:
        client.subscribe("passing")
        server.request("PUT", "nets/passing?start=false", NET)
        seen = [client.event("found")]
        server.request("DELETE", "nets/passing")
        seen.append(client.event("lost"))
        client.subscribe("cooler")
        for operation in ("Pause", "Resume"):
            server.request("POST", f"objects/cooler/{operation}", {})
            seen.append(client.event("state"))
    return (f"event {event['event']} {name}" for event in seen for name in members(event))


def served(server):
    yield from routes(server.get("openapi.json"))
    for method, route, answer in answers(server):
        yield from (f"json {method} {route} {name}" for name in members(answer))
    yield from operations(server)
    yield from metrics(server)
    yield from refusals(server)
    yield from columns(server)
    yield from events(server)
    with Socket(server, f"?token={TOKEN}") as client:
        answer = client.ask(subscribe="lab/heat", rate=200)
        batch = {"subscription": 1, "samples": client.samples(1)}
        yield from (f"json ws {name}" for name in (*members(answer), *members(batch)))


def surface(server):
    return {*commands(), *xml_words(), *teds_members(), *served(server)}


def main():
    with tempfile.TemporaryDirectory() as folder, Mosquitto(Path(folder)) as broker, \
            unpacked(Path(folder), broker) as site, Keeper("--site", site) as server:
        print(*sorted(surface(server)), sep="\n")


if __name__ == "__main__":
    main()
