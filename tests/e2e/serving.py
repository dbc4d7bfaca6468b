"""Runs `ncap serve` on a free port, and talks to it."""
import http.client
import json
import re
import socket
import subprocess
import tempfile

from harness import DEVICES, NCAP, PATIENCE


def sim(name):
    return f"sim:{DEVICES / name}.xml"


class Reply:
    def __init__(self, response):
        self.status = response.status
        self.headers = response.headers
        self.body = response.read()

    @property
    def json(self):
        return json.loads(self.body)

    @property
    def error(self):
        return self.json["error"]


class Server:
    """As a context manager it ends with SIGTERM, and expects a clean exit."""

    def __init__(self, *arguments, listen="127.0.0.1:0", **options):
        self.errors = tempfile.TemporaryFile("a+", encoding="utf-8")
        self.process = subprocess.Popen(
            [str(NCAP), "serve", "--listen", listen, *map(str, arguments)],
            stdout=subprocess.PIPE, stderr=self.errors, encoding="utf-8", **options)
        found = re.search(r"https?://\S+:(\d+)", self.process.stdout.readline())
        assert found, self.log()
        self.url = found[0]
        self.port = int(found[1])

    def log(self):
        self.errors.seek(0)
        return self.errors.read()

    def connect(self):
        return socket.create_connection(("127.0.0.1", self.port), timeout=PATIENCE)

    def request(self, method, path, body=None, headers=None):
        if not isinstance(body, (bytes, type(None))):
            body = json.dumps(body).encode()
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        try:
            connection.request(method, path if path.startswith("/") else f"/api/v1/{path}",
                               body, headers or {})
            return Reply(connection.getresponse())
        finally:
            connection.close()

    def get(self, path, **options):
        """The JSON of a request that must succeed."""
        reply = self.request("GET", path, **options)
        assert reply.status == 200, reply.body
        return reply.json

    def metrics(self):
        lines = self.request("GET", "/metrics").body.decode().splitlines()
        pairs = (line.rsplit(" ", 1) for line in lines if not line.startswith("#"))
        return {name: float(value) for name, value in pairs}

    def stop(self):
        if self.process.poll() is None:
            self.process.terminate()
        try:
            return self.process.wait(PATIENCE)
        finally:
            self.process.kill()
            self.process.stdout.close()

    def __enter__(self):
        return self

    def __exit__(self, kind, *rest):
        status = self.stop()
        assert kind is not None or status == 0, self.log()
