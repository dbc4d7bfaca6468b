"""Serves $PINS_SOCKET with a command that speaks the pins: protocol on stdin and stdout."""
import os
import socket
import subprocess
import sys


def main():
    model = subprocess.Popen(sys.argv[1:], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                             stderr=sys.stdout)
    with socket.create_server(os.environ["PINS_SOCKET"], family=socket.AF_UNIX) as listener:
        print("listening", file=sys.stderr, flush=True)
        while True:
            with listener.accept()[0] as ncap:
                while levels := ncap.recv(4096):
                    model.stdin.write(levels)
                    model.stdin.flush()
                    ncap.sendall(model.stdout.read(len(levels)))


if __name__ == "__main__":
    main()
