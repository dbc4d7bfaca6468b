"""The short programs in examples/library/."""
from emulated_ftdi import Usb
from foreign_stim import RAW, ForeignStim
from harness import BUILD, DEVICES, run, teds

EXAMPLES = BUILD / "examples" / "library"
READING = f"{170 + RAW / 16:g} K (good)\n"


def test_decode_teds(tmp_path):
    teds("build", DEVICES / "weather.xml", "-o", tmp_path)
    with open(tmp_path / "channel-1.bin") as file:
        assert run(EXAMPLES / "decode_teds", stdin=file).stdout == (
            "233.15 to 333.15 K, in 12 bits\n")
    assert "length" in run(EXAMPLES / "decode_teds", input="short", status=1).stderr


def test_read_sensor_on_a_socket(tmp_path):
    assert "absent" in run(EXAMPLES / "read_sensor", tmp_path / "s", status=1).stderr
    with ForeignStim(tmp_path / "s", calibrated=True) as stim:
        assert run(EXAMPLES / "read_sensor", stim.path).stdout == READING


def test_read_sensor_through_an_ftdi(tmp_path):
    with ForeignStim(tmp_path / "s", calibrated=True) as stim, Usb() as usb:
        usb.plug("FT232H", A=stim)
        assert run(EXAMPLES / "read_sensor", env=usb.env).stdout == READING
