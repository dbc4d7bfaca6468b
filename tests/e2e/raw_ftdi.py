"""libftdi1 and nothing more, in a process that has the emulator preloaded.

Run as a program, it opens channel A of the product given in hex, in MPSSE mode. Each further word
is hex to write, or `read` (which prints what one call gives), `flush`, `uart` or `mpsse`.
"""
import ctypes
import sys

LIBRARY = "libftdi1.so.2"


class Channel:
    def __init__(self, product):
        self.library = ctypes.CDLL(LIBRARY)
        self.library.ftdi_new.restype = ctypes.POINTER(ctypes.c_int)
        self.context = self.library.ftdi_new()
        # struct ftdi_context starts with two pointers and the read timeout.
        write_timeout = 2 * ctypes.sizeof(ctypes.c_void_p) // ctypes.sizeof(ctypes.c_int) + 1
        self.context[write_timeout] = 200
        self.call("usb_open", 0x0403, product)
        self.mpsse()

    def call(self, name, *arguments):
        result = getattr(self.library, f"ftdi_{name}")(self.context, *arguments)
        if result < 0:
            raise OSError(f"{name} gave {result}")
        return result

    def mpsse(self):
        self.call("set_bitmode", 0, 2)

    def uart(self):
        self.call("set_bitmode", 0, 0)

    def flush(self):
        self.call("tcoflush")

    def write(self, data):
        self.call("write_data", data, len(data))

    def read(self, size=8192):
        data = ctypes.create_string_buffer(size)
        count = self.call("read_data", data, size)
        return data.raw[:count]


def main(product, *words):
    channel = Channel(int(product, 16))
    for word in words:
        if word == "read":
            print(channel.read().hex())
        elif word in ("flush", "uart", "mpsse"):
            getattr(channel, word)()
        else:
            channel.write(bytes.fromhex(word))
    channel.call("usb_close")


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except OSError as error:
        sys.exit(str(error))
