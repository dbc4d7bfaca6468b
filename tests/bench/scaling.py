"""Measures a command on inputs of growing size.

A case is a function of a folder and a count. It writes its input there, and returns the command.
"""
import os
import resource
import subprocess
import tempfile
from pathlib import Path
from typing import Callable, NamedTuple, Sequence, Union

BUILD = Path(os.environ.get("BUILD_DIR", "build")).resolve()
TEDS = BUILD / "teds/teds"
NCAP = BUILD / "ncap/ncap"
FACTORS = (1, 4, 16)
MOST_SECONDS = 10

Command = Sequence[Union[str, Path]]
Maker = Callable[[Path, int], Command]


class Case(NamedTuple):
    title: str
    counts: Sequence[int]
    status: int
    make: Maker


class Cost(NamedTuple):
    seconds: float
    mebibytes: float
    status: int
    last_words: str


CASES: list[Case] = []


def grows(title: str, count: int, status: int = 0) -> Callable[[Maker], None]:
    """A case to run at 1, 4 and 16 times the count. It must end with that exit status."""
    return lambda make: CASES.append(Case(title, [count * f for f in FACTORS], status, make))


def refused(title: str, count: int) -> Callable[[Maker], None]:
    """A case that is past a limit."""
    return lambda make: CASES.append(Case(title, [count], 1, make))


def written(path: Path, content: Union[str, bytes]) -> Path:
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def limit_time() -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))


def measure(case: Case, count: int) -> Cost:
    """GNU time starts the command, whose peak would otherwise include this program's memory."""
    with tempfile.TemporaryDirectory() as name, tempfile.NamedTemporaryFile("r") as peak:
        command = ["time", "-q", "-f", "%M", "-o", peak.name, *case.make(Path(name), count)]
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        done = subprocess.run(command, cwd=name, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
                              preexec_fn=limit_time, check=False)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        words = done.stderr[-300:].decode(errors="replace").replace(name + "/", "").splitlines()
        return Cost(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime,
                    int(peak.read()) / 1024, done.returncode, words[-1] if words else "")


def verdict(case: Case, costs: Sequence[Cost]) -> str:
    """Four times the input may cost eight times as much; a square would be sixteen."""
    last = costs[-1]
    for cost in costs:
        if cost.status != case.status:
            return f"EXIT STATUS {cost.status}: {cost.last_words}"
    if len(costs) == 1:
        return "SLOW" if last.seconds > 2 else ""
    steep = last.seconds > max(8 * costs[-2].seconds, 0.1)
    return "STEEP" if steep or last.mebibytes > 8 * costs[-2].mebibytes else ""


def run_cases(wanted: str) -> bool:
    good = True
    print(f"{'Input':44}{'Count':>9}   Processor time and peak memory at 1, 4 and 16 times that")
    for case in (case for case in CASES if wanted in case.title):
        costs = [measure(case, count) for count in case.counts]
        figures = "".join(f"{c.seconds * 1000:7.0f} ms {c.mebibytes:4.0f} MiB" for c in costs)
        problem = verdict(case, costs)
        note = problem or (costs[0].last_words[-80:] if len(costs) == 1 else "")
        print(f"{case.title:44}{case.counts[0]:9}{figures}  {note}".rstrip(), flush=True)
        good = good and not problem
    return good
