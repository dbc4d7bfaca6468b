"""The inputs of ncap: sites, rules, nets, scenarios, tokens and requests."""
import json
from pathlib import Path

from scaling import NCAP, Command, grows, refused, written

THERMOSTAT = Path("examples/devices/thermostat.xml").resolve()
LAB = f'<stim name="lab" link="sim:{THERMOSTAT}"/>'

# Arguments: ncap, a link, a path, and more for curl. It ends with 1 if the request is refused.
REQUEST = """coproc "$1" serve --listen 127.0.0.1:0 "$2"
server=$COPROC_PID
read -r greeting <&"${COPROC[0]}"
[[ $greeting =~ http://[0-9.:]+ ]]
curl -fsS --noproxy '*' "${BASH_REMATCH[0]}$3" "${@:4}"
status=$?
kill "$server" && wait "$server" && exit $((status != 0))"""


def many(pattern: str, count: int) -> str:
    """In the pattern, {0} counts from 0 and {1} from 1."""
    return "".join(pattern.format(i, i + 1) + "\n" for i in range(count))


def run_site(folder: Path, elements: str, steps: str = "") -> Command:
    """Reads the site, starts it, lets it take its first steps, and stops it."""
    written(folder / "a.xml", f"<site>{elements}</site>")
    scenario = f"site a a.xml\ntest it\nwait 20 ms\nexpect true\n{steps}"
    return [NCAP, "test", written(folder / "a.test", scenario)]


def run_rules(folder: Path, elements: str) -> Command:
    variable = '<variable name="v" initial="0"/>'
    return run_site(folder, f'{LAB}<rules name="r">{variable}{elements}</rules>')


def registers(folder: Path, count: int) -> Command:
    inside = many('<register tag="a/b{0}" address="{0}" type="int16"/>', count)
    site = written(folder / "a.xml", f"<site><modbus>{inside}</modbus></site>")
    return [NCAP, "modbus-map", "--site", site]


def watchdogs(folder: Path, count: int) -> Command:
    return run_site(folder, many('<watchdog name="w{0}" timeout="1 s"/>', count))


def values(folder: Path, count: int) -> Command:
    return run_rules(folder, many('<value name="v{0}" is="v + {0}"/>', count))


def ring(folder: Path, count: int) -> Command:
    inside = many('<place id="p{0}"/><transition id="t{0}"/><arc source="p{0}" target="t{0}"/>'
                  '<arc source="t{0}" target="p{1}"/>', count)
    written(folder / "a.pnml", f'<pnml><net>{inside}<place id="p{count}"/></net></pnml>')
    return run_site(folder, '<net name="n" file="a.pnml"/>')


def scenario_lines(folder: Path, count: int) -> Command:
    return run_site(folder, "", many("expect {0} < {1}", count))


def request(folder: Path, path: str, body: str, method: str = "POST") -> Command:
    return ["bash", "-c", REQUEST, "request", NCAP, f"sim:{THERMOSTAT}", path, "-X", method,
            "--data-binary", f"@{written(folder / 'body', body)}"]


def json_numbers(folder: Path, count: int) -> Command:
    return request(folder, "/api/v1/objects/1/2/Write", json.dumps({"arguments": [[1] * count]}))


grows("Elements of a site", 125)(watchdogs)
refused("Elements of a site", 500_000)(watchdogs)
grows("Modbus registers", 125)(registers)
refused("Modbus registers", 60_000)(registers)
grows("Values in rules", 1200)(values)
refused("Values in rules", 500_000)(values)
grows("Places, each with a transition and two arcs", 120)(ring)
refused("Places", 6000)(ring)
grows("Lines of a scenario", 600)(scenario_lines)
refused("Lines of a scenario", 40_000)(scenario_lines)
grows("Numbers in a JSON body", 20_000, status=1)(json_numbers)
refused("Numbers in a JSON body", 5_000_000)(json_numbers)


@grows("Rules that each set a variable", 1200)
def rules(folder: Path, count: int) -> Command:
    return run_rules(folder, many('<rule name="r{0}" when="lab/temperature above {0} K">'
                                  '<set tag="v" to="{0}"/></rule>', count))


@grows("Tags that rules read", 600)
def tags(folder: Path, count: int) -> Command:
    return run_rules(folder, many('<value name="v{0}" is="far/t{0}"/>', count))


@grows("Actions of one rule", 5000)
def actions(folder: Path, count: int) -> Command:
    inside = many('<set tag="v" to="{0}"/>', count)
    return run_rules(folder, f'<rule name="r" when="true">{inside}</rule>')


@refused("Brackets in an expression", 2000)
def expression_brackets(folder: Path, count: int) -> Command:
    return run_rules(folder, f'<value name="a" is="{"(" * count}1{")" * count}"/>')


@refused("Steps, by lists that do each other", 10 ** 15)
def multiplied(folder: Path, count: int) -> Command:
    levels = len(str(count)) - 1
    lists = many("steps s{1}\n" + "do s{0}\n" * 10, levels)
    return run_site(folder, "", f"do s{levels}\nsteps s0\nexpect true\n{lists}")


@refused("Tokens", 30_000)
def tokens(folder: Path, count: int) -> Command:
    path = written(folder / "tokens", "ncap-tokens 1\n" + many("read-only a {0:016}", count))
    return [NCAP, "serve", "--listen", "127.0.0.1:0", "--tokens", path, f"sim:{THERMOSTAT}"]


@grows("Members of a JSON body", 4000, status=1)
def json_members(folder: Path, count: int) -> Command:
    return request(folder, "/api/v1/stims/1/raw", json.dumps({i: 0 for i in range(count)}))


@refused("Levels of a JSON body", 1_000_000)
def json_levels(folder: Path, count: int) -> Command:
    return request(folder, "/api/v1/stims/1/raw", "[" * count)


@grows("Fields of a form", 15_000)
def form_fields(folder: Path, count: int) -> Command:
    return request(folder, "/1451/TransducerAccess/WriteData",
                   "a=1&" * count + "timId=1&channelId=2&transducerData=0")
