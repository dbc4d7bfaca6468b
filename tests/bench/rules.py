"""The cost of scanning rules, and whether a server keeps up with 240 inputs at 100 Hz."""
import subprocess
import tempfile
import time
from pathlib import Path

from harness import BUILD
from serving import Server

WATCHED_SECONDS = 5


def rules(count):
    """As in the lift: each input is debounced and held, and each rule joins two of them."""
    values = "".join(f'<value name="o{i}" is="held(debounce(in/a{i}), 0.5 s)"/>'
                     for i in range(count))
    events = "".join(f'<rule name="e{i}" when="o{i} and o{(i + 1) % count}">'
                     '<set tag="firings" to="firings + 1"/></rule>' for i in range(count))
    return f'<rules name="bench"><variable name="firings" initial="0"/>{values}{events}</rules>'


def samples_and_time(server):
    sample = server.get("objects/in/a0")["sample"]
    return sample["seq"], time.monotonic()


def serve_240(folder):
    channels = "".join(f'<channel name="a{i}" type="sensor"><data model="integer" bits="1"/>'
                       '<simulate wave="square" raw-min="0" raw-max="1" period="4 s"/></channel>'
                       for i in range(240))
    (folder / "stim.xml").write_text(f'<stim max-data-rate="3 MHz">{channels}</stim>')
    (folder / "served.xml").write_text(
        f'<site><stim name="in" link="sim:stim.xml"/>{rules(240)}</site>')
    with Server("--site", folder / "served.xml") as server:
        first, start = samples_and_time(server)
        time.sleep(WATCHED_SECONDS)
        last, end = samples_and_time(server)
        assert server.get("objects/bench/firings")["sample"]["value"] >= 240
    print(f"served_240_inputs_hz: {(last - first) / (end - start):.1f}")


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for count in 240, 2400:
            (folder / "site.xml").write_text(f"<site>{rules(count)}</site>")
            subprocess.run([BUILD / "tests/bench/scan_rules", folder / "site.xml", str(count)],
                           check=True)
        serve_240(folder)


if __name__ == "__main__":
    main()
