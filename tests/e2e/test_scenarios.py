"""`ncap test`: what passes, what fails and why, and the reports."""
import signal
import subprocess
from xml.etree import ElementTree

import pytest

from harness import DEVICES, NCAP, PATIENCE, SOURCE, free_port, ncap

SITE = f"""<site version="1">
  <stim name="lab" link="sim:{DEVICES}/thermostat.xml" rate="2 Hz"/>
  <on-off name="cooler" input="lab/temperature" output="lab/fan"
          setpoint="28 degC" hysteresis="1 K" above="12 V" below="0 V"/>
</site>"""

SETUP = """site rig rig.xml
site other rig.xml
let mask = 0x10
before
  set lab/temperature = 20 degC
  expect lab/fan == 0 V within 1 s
steps warm
  set lab/temperature = 31 degC
steps spinning
  expect lab/fan == 12 V
"""

PASSING = {
    "within": "do warm; expect lab/fan == 12 V within 1 s; expect lab/fan > 0 V for 20 s",
    "between": "expect held(lab/fan == 0 V, 2 s) between 1.9 s and 2.1 s",
    "a sensor is read anew": "do warm; expect near(lab/temperature, 31 degC, 0.5 K)",
    "never": "expect never lab/fan > 0 V; wait 2 s; expect never paused(\"cooler\") for 1 s",
    "sites are apart": "set other/lab/temperature = 31 degC; wait 1 s; "
                       "expect other/lab/fan == 12 V and rig/lab/fan == 0 V",
    "call": "call cooler Pause; do warm; wait 1 s; expect paused(\"cooler\") and lab/fan == 0 V",
    "set": "call cooler Stop; set lab/fan = 12 V; do spinning",
    "refused": "refused \"cooler\" set lab/fan = 6 V",
    "unplug": "unplug lab; expect not known(lab/temperature) within 5 s; "
              "plug lab; expect lab/temperature < 21 degC within 5 s",
    "kill": "kill other; expect not known(other/cooler/setpoint); "
            "start other; expect running(\"other/cooler\") within 1 s",
    "log": "expect logged(\"no such text\") == 0 and alarms(\"\") == 0 and logged(\"\") > 0",
}

FAILING = {
    "false": ("do spinning", "sites.setup:10: expect lab/fan == 12 V", "from ", "it is false",
              "expected: 12 V\nseen:     0 V\nlab/fan = 0 V"),
    "late": ("expect lab/fan > 1 V within 15 s", "still false after 15 s", "expected: > 1 V"),
    "early": ("do warm; expect lab/fan == 12 V between 2 s and 3 s", "sooner than 2 s"),
    "for": ("do warm; expect lab/fan == 0 V for 2 s", "seen:     12 V"),
    "never for": ("do warm; expect never lab/fan > 0 V for 2 s", "should never be"),
    "never, later": ("expect never lab/fan > 0 V; do warm; wait 2 s", ": expect never lab/fan"),
    "never, in refused": ("expect never lab/fan > 0 V; do warm; "
                          "refused \"e\" expect false within 2 s", "should never be"),
    "never unknown": ("expect never lab/temperature > 50 degC; unplug lab; wait 5 s",
                      "lab/temperature is unknown"),
    "never misspelt": ("expect never lab/fun > 0 V for 1 s",
                       "no parameter \"lab/fun\"; it has lab/temperature, lab/fan"),
    "hidden slip": ("expect true or known(lab/fun)", "no parameter \"lab/fun\""),
    "no block": ("expect not running(\"coler\")", "no function block \"coler\""),
    "hex": ("expect running(\"cooler\") & mask == mask", "16 (0x0010)", "= 1 (0x0001)"),
    "units": ("expect lab/fan == 12 A within 1 s", "units do not fit"),
    "set units": ("set lab/temperature = 20; expect true", "needs K, and gets a bare number"),
    "killed": ("kill rig; expect lab/fan == 0 V",
               "lab/fan is unknown: the site rig is not running"),
    "not refused": ("refused \"x\" call cooler Pause", "it succeeded"),
    "refused otherwise": ("refused \"range\" set lab/fan = 1 V",
                          "but not with \"range\"", "cooler"),
    "no alarm": ("acknowledge \"fire\"; expect true", "no unacknowledged alarm"),
    "<script>&\"\x1b\uffff": ("expect logged(\"<b>\") == 1", "logged(\"<b>\") = 0"),
}


def write_scenario(path, tests):
    path.write_text("".join(f"test {title}\n  " + steps.replace("; ", "\n  ") + "\n"
                            for title, steps in tests.items()), encoding="utf-8")


@pytest.fixture(scope="module", name="folder")
def folder_fixture(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scenarios")
    (folder / "rig.xml").write_text(SITE)
    (folder / "sites.setup").write_text(SETUP)
    write_scenario(folder / "1.test", PASSING)
    write_scenario(folder / "2.test", {title: case[0] for title, case in FAILING.items()})
    return folder


@pytest.fixture(scope="module", name="text")
def text_fixture(folder):
    return ncap("test", folder, "--junit", folder / "out/junit.xml",
                "--html", folder / "out/record.html", status=1).stdout


def test_each_test_passes_or_fails_for_its_reason(folder, text):
    passing, failing = ElementTree.parse(folder / "out/junit.xml").getroot()
    assert [(case.get("name"), case.findtext("failure")) for case in passing] == [
        (title, None) for title in PASSING]
    assert len(failing) == int(failing.get("failures")) == len(FAILING)
    for case, (_, *phrases) in zip(failing, FAILING.values()):
        assert all(phrase in case.findtext("failure") for phrase in phrases), case[0].text
    assert text.endswith(f"\n{len(PASSING)} passed, {len(FAILING)} failed\n")


def test_the_record_has_it_all_and_text_stays_text(folder, text):
    record = (folder / "out/record.html").read_text(encoding="utf-8")
    for phrase in ("UTC", "virtual: all equipment", "rig.xml", "mask = 16 (0x0010)", "Witnessed by",
                   "<code>do warm</code>", "<td>lab/fan = 12 V</td>", "not run", "cut short"):
        assert phrase in record
    assert "<script" not in record and "<b>" not in record
    assert "\x1b" not in record + text
    assert sorted(path.name for path in (folder / "out").iterdir()) == ["junit.xml", "record.html"]


def test_the_real_clock_with_another_setup(folder, tmp_path):
    setup = tmp_path / "bench.setup"
    setup.write_text(SETUP.replace("rig.xml", f"'{folder}/rig.xml'").replace("1 s", "1 min"))
    done = ncap("test", folder / "1.test", "--setup", setup, "--real-time", "--only", "anew")
    assert "real clock" in done.stdout and done.stdout.endswith("1 passed, 0 failed\n")


@pytest.mark.parametrize("listening", ["127.0.0.1", "0.0.0.0"])
def test_a_peer_of_another_name_is_joined_by_its_address(tmp_path, listening):
    port = free_port()
    server = f'<server listen="{listening}:{port}"/></site>'
    (tmp_path / "rig.xml").write_text(SITE.replace("</site>", server))
    (tmp_path / "desk.xml").write_text(
        f'<site><peer name="far" url="http://localhost:{port}"/></site>')
    (tmp_path / "sites.setup").write_text("site desk desk.xml\nsite rig rig.xml\n")
    write_scenario(tmp_path / "1.test", {
        "joined": "set rig/lab/temperature = 31 degC; expect far/lab/fan > 11 V within 5 s"})
    assert ncap("test", tmp_path).stdout.endswith("1 passed, 0 failed\n")


def test_a_forced_value_must_fit_its_input(tmp_path):
    example = SOURCE / "examples" / "petri"
    write_scenario(tmp_path / "force.test", {
        "force": f"site rig '{example}/bare.xml'; install mixer '{example}/mixer.pnml' high; "
                 "refused \"needs kg, and gets V\" force mixer weight = 5 V; "
                 "refused \"no input\" force mixer wait = 5 V; force mixer weight = 5 kg"})
    assert ncap("test", tmp_path).stdout.endswith("1 passed, 0 failed\n")


@pytest.mark.parametrize("arguments, message", [
    (["empty"], "no file here ends in .test"),
    (["bad.txt"], "bad.txt:2: missing.pnml: No such file"),
    (["--only", "nothing such"], "no test's title holds"),
    (["--html", "bad.txt/record.html"], "cannot write bad.txt/record.html"),
    (["--junit", "empty"], "needs the name of a plain file"),
    (["--junit", "mine.test"], "a name for a scenario"),
])
def test_nothing_runs_after_a_mistake(folder, tmp_path, arguments, message):
    (tmp_path / "empty").mkdir()
    (tmp_path / "bad.txt").write_text("test net\n  refused \"x\" install net missing.pnml\n")
    done = ncap("test", folder / "1.test", "--setup", folder / "sites.setup", *arguments,
                cwd=tmp_path, status=1)
    assert message in done.stderr and done.stdout == ""


def test_an_interrupted_run_leaves_no_report(folder, tmp_path):
    write_scenario(tmp_path / "long.test", {"long": "expect true for 1 h"})
    command = [NCAP, "test", tmp_path, "--setup", folder / "sites.setup", "--real-time",
               "--html", tmp_path / "record.html"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGTERM)
        assert process.wait(PATIENCE) != 0
    assert [path.name for path in tmp_path.iterdir()] == ["long.test"]
