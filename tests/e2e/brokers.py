"""Runs mosquitto on a free loopback port. A suite imports the fixtures that it uses."""
import getpass
import shutil
import socket
import subprocess

import pytest

from harness import PATIENCE, free_port, need, run, wait_for


class Mosquitto:
    """With `secure` it speaks TLS, and admits only `user` with `password`."""

    user = "plant"
    password = "open sesame"

    def __init__(self, folder, secure=False):
        self.program = shutil.which("mosquitto", path="/usr/sbin") or need("mosquitto")
        self.process = None
        self.port = free_port()
        self.url = f"mqtt://127.0.0.1:{self.port}"
        # What mosquitto_pub and mosquitto_sub need to get in.
        self.client_options = ["-h", "127.0.0.1", "-p", str(self.port)]
        lines = [f"listener {self.port} 127.0.0.1", f"user {getpass.getuser()}", "log_dest none",
                 "set_tcp_nodelay true"]
        lines += self.secure(folder) if secure else ["allow_anonymous true"]
        self.settings = folder / f"mosquitto-{self.port}.conf"
        self.settings.write_text("\n".join(lines) + "\n")

    def secure(self, folder):
        self.ca_file, key, users = folder / "broker.pem", folder / "broker.key", folder / "users"
        self.password_file = folder / "password"
        self.password_file.write_text(self.password + "\n")
        run(need("openssl"), "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
            "-nodes", "-subj", "/CN=broker", "-addext", "subjectAltName=IP:127.0.0.1",
            "-keyout", key, "-out", self.ca_file)
        run(need("mosquitto_passwd", "mosquitto"), "-c", "-b", users, self.user, self.password)
        self.url = f"mqtts://{self.user}@127.0.0.1:{self.port}"
        self.client_options += ["--cafile", str(self.ca_file), "-u", self.user, "-P", self.password]
        return [f"certfile {self.ca_file}", f"keyfile {key}", f"password_file {users}"]

    def listens(self):
        assert self.process.poll() is None, "mosquitto ended"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def start(self):
        self.process = subprocess.Popen([self.program, "-c", self.settings])
        wait_for(self.listens)

    def stop(self):
        self.process.kill()
        self.process.wait(PATIENCE)

    def publish(self, topic, payload, *options):
        run(need("mosquitto_pub", "mosquitto-clients"), *self.client_options, "-t", topic, "-q", 1,
            "-s" if payload else "-n", *options, input=payload, encoding=None)

    def retained(self, topic):
        return run(need("mosquitto_sub", "mosquitto-clients"), *self.client_options, "-t", topic,
                   "-C", 1).stdout

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *rest):
        self.stop()


@pytest.fixture(name="broker")
def plain_broker(tmp_path):
    with Mosquitto(tmp_path) as started:
        yield started


@pytest.fixture(name="secure_broker")
def tls_broker(tmp_path):
    with Mosquitto(tmp_path, secure=True) as started:
        yield started
