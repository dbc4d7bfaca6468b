"""A WebSocket client for `ncap serve`, and a reader of its binary form."""
import json
import struct

import pytest

from harness import PATIENCE


def decode(message):
    """The subscription's number, and the samples of a binary message."""
    version, subscription = struct.unpack_from("<II", message)
    assert version == 1
    runs, samples, at = [], [], 8
    while at < len(message):
        if message[at] == 1:
            size, count, sequence = struct.unpack_from("<xxHIQ", message, at)
            runs.append([message[at + 16:at + 16 + size].decode(), count, sequence])
            at += 16 + size
            continue
        kind, quality, index, time = struct.unpack_from("<BBHq", message, at)
        assert kind == 2
        tag, count, sequence = runs[index]
        runs[index][2] += 1
        samples.append({"tag": tag, "seq": sequence, "quality": quality, "time": time,
                        "values": struct.unpack_from(f"<{count}d", message, at + 12)})
        at += 12 + 8 * count
    return {"subscription": subscription, "samples": samples}


class Socket:
    def __init__(self, server, query="", **options):
        websocket = pytest.importorskip("websocket", reason="python3-websocket is missing")
        options["socket"] = options.get("socket") or server.connect()
        self.wire = websocket.create_connection(
            f"ws://127.0.0.1:{server.port}/api/v1/ws{query}", timeout=PATIENCE,
            skip_utf8_validation=True, **options)
        self.early = []

    def read(self):
        kind, message = self.wire.recv_data()
        return decode(message) if kind == 2 else json.loads(message)

    def ask(self, **message):
        """Gives the answer. What comes before it is kept for receive()."""
        self.wire.send(json.dumps({"id": 7, **message}))
        while "status" not in (answer := self.read()) or "id" not in answer:
            self.early.append(answer)
        assert answer["id"] == 7
        return answer

    def subscribe(self, tag, **options):
        answer = self.ask(subscribe=tag, **options)
        assert answer["status"] == 200, answer
        return answer["body"]["subscription"]

    def receive(self):
        return self.early.pop(0) if self.early else self.read()

    def event(self, name):
        while (message := self.receive()).get("event") != name:
            pass
        return message

    def samples(self, count):
        """At least that many, with none missed."""
        samples = []
        while len(samples) < count:
            message = self.receive()
            assert "missed" not in message
            samples += message.get("samples", [])
        return samples

    def __enter__(self):
        return self

    def __exit__(self, *rest):
        self.wire.shutdown()
