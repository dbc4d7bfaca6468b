"""The short programs in examples/library/."""
import subprocess

from emulated_ftdi import Usb
from foreign_stim import RAW, ForeignStim
from harness import BUILD, DEVICES, run, teds, wait_for

EXAMPLES = BUILD / "examples" / "library"
READING = f"{170 + RAW / 16:g} K (good)\n"


class ColdStim(ForeignStim):
    def trigger(self):
        super().trigger()
        self.sample = 270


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


def test_the_function_block_switches_its_heater(tmp_path):
    # Without its calibration the sensor gives its raw number, which is far above freezing.
    command = [EXAMPLES / "function_block", tmp_path / "s", "stim/1", "stim/2"]
    with subprocess.Popen(command) as guard:
        try:
            with ForeignStim(tmp_path / "s") as warm:
                wait_for(lambda: warm.applied and len(warm.triggers()) > 3)
            with ColdStim(tmp_path / "s") as cold:
                wait_for(lambda: 1 in cold.applied)
        finally:
            guard.kill()
    assert warm.applied == [0]
