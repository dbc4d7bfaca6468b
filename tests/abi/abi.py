"""Compares the shared libraries with the baseline in this folder, or records it. See ./dev abi."""
import argparse
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

BASELINE = Path(__file__).resolve().parent
SOURCE = BASELINE.parents[1]
INCLUDE = SOURCE / "lib1451" / "include"
LIBRARIES = {"lib1451": "lib1451/.libs", "lib1451-adapters": "lib1451/adapters/.libs"}
CONSTANTS = "constants.txt"

# These have no value, or one that is meant to change. Only their names are kept.
NAME_ONLY = re.compile(r"IEEE1451_(VERSION(_\w+)?|\w+_DECLS|ROM)")


class OtherArchitecture(Exception):
    pass


def output(*command: object, text: str = "", folder: Path = SOURCE) -> str:
    # A make that runs the tests must not pass its variables on to ours.
    environment = {name: value for name, value in os.environ.items() if name != "MAKEFLAGS"}
    done = subprocess.run([str(word) for word in command], input=text, cwd=folder, env=environment,
                          capture_output=True, encoding="utf-8")
    if done.returncode != 0:
        raise RuntimeError(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def build(folder: Path) -> dict[str, Path]:
    """Builds the shared libraries alone, with their types' descriptions."""
    folder.mkdir(parents=True, exist_ok=True)
    if not (folder / "Makefile").exists():
        output(SOURCE / "configure", "--disable-tools", "--disable-static", "CC=gcc",
               "CFLAGS=-g -O0", folder=folder)
    output("make", f"-j{os.cpu_count()}", folder=folder)
    return {name: folder / place / f"{name}.so" for name, place in LIBRARIES.items()}


def including(include: Path) -> str:
    return "".join(f"#include <{header.relative_to(include)}>\n"
                   for header in sorted(include.rglob("*.h")))


def preprocess(include: Path, *flags: str) -> str:
    return output("gcc", "-std=c11", f"-I{include}", "-E", "-P", *flags, "-xc", "-",
                  text=including(include))


def constants(include: Path) -> str:
    """A line for each macro, enumerator and inline function, with its value if it has one."""
    code = preprocess(include)
    macros = re.findall(r"^#define (IEEE1451_\w+)(\(?)", preprocess(include, "-dM"), re.M)
    names = {name for name, call in macros if call or NAME_ONLY.fullmatch(name)}
    numbers = {name for name, _ in macros} - names | set(re.findall(r"\bIEEE1451_\w+", code))
    names |= set(re.findall(r"static inline [^(]*\b(ieee1451_\w+)\(", code))

    prints = "".join(f'printf("{name} %lld\\n", (long long)({name}));\n' for name in numbers)
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder) / "constants"
        output("gcc", "-std=c11", f"-I{include}", "-xc", "-", "-o", program,
               text=f"{including(include)}#include <stdio.h>\nint main(void) {{\n{prints}}}\n")
        return "".join(f"{line}\n" for line in sorted([*names, *output(program).splitlines()]))


def describe(library: Path, include: Path) -> str:
    text = output("abidw", "--headers-dir", include, "--drop-private-types",
                  "--exported-interfaces-only", "--drop-undefined-syms", "--no-corpus-path",
                  "--no-comp-dir-path", "--no-show-locs", "--short-locs", "--no-elf-needed",
                  "--no-parameter-names", "--type-id-style", "hash", library)
    return re.sub(r"(?m)^ +", "", text)


def record(libraries: dict[str, Path], include: Path, folder: Path) -> None:
    (folder / CONSTANTS).write_text(constants(include))
    for name, library in libraries.items():
        (folder / f"{name}.abi").write_text(describe(library, include))


def offset_of(member: ElementTree.Element) -> int:
    return int(member.get("layout-offset-in-bits", 0))


def member_names(corpus: ElementTree.Element) -> set[str]:
    return {f"{struct.get('name')}.{member.get('name')}" for struct in corpus.iter("class-decl")
            for member in struct.findall("data-member/var-decl")}


def blank_reserves(old: ElementTree.Element, new: ElementTree.Element) -> None:
    """Hides from both whatever lies where `old` has reserved room. The structs keep their sizes."""
    starts = {struct.get("name"): offset_of(member) for struct in old.iter("class-decl")
              for member in struct.findall("data-member/var-decl[@name='reserved']/..")}
    for struct in [*old.iter("class-decl"), *new.iter("class-decl")]:
        for member in struct.findall("data-member"):
            if offset_of(member) >= starts.get(struct.get("name"), sys.maxsize):
                struct.remove(member)


def library_breaks(recorded: str, present: str) -> list[str]:
    old, new = ElementTree.fromstring(recorded), ElementTree.fromstring(present)
    if old.get("architecture") != new.get("architecture"):
        raise OtherArchitecture(f"the baseline is for {old.get('architecture')}, "
                                f"and this is {new.get('architecture')}")
    blank_reserves(old, new)
    # To abidiff a renamed member is harmless, but programs would no longer compile.
    breaks = [f"the member {name} is gone"
              for name in sorted(member_names(old) - member_names(new))]

    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder) / "old.abi", Path(folder) / "new.abi"]
        for file, corpus in zip(files, (old, new)):
            file.write_text(ElementTree.tostring(corpus, encoding="unicode").replace('"', "'"))
        done = subprocess.run(["abidiff", "--no-added-syms", "--no-default-suppression", *files],
                              capture_output=True, encoding="utf-8")
    return breaks + [done.stdout + done.stderr] if done.returncode != 0 else breaks


def compare(libraries: dict[str, Path], include: Path, folder: Path) -> list[str]:
    """What would break a program that was written or built for the baseline."""
    breaks = []
    for name, library in libraries.items():
        breaks += library_breaks((folder / f"{name}.abi").read_text(), describe(library, include))
    present = set(constants(include).splitlines())
    return breaks + [f"gone or changed: {line}"
                     for line in (folder / CONSTANTS).read_text().splitlines()
                     if line not in present]


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev abi", description="Compares the shared libraries "
                                     "and their headers with the baseline in tests/abi.")
    parser.add_argument("--record", action="store_true", help="make them the baseline instead")
    recording = parser.parse_args().record
    try:
        libraries = build(SOURCE / "build" / "abi")
        if recording:
            record(libraries, INCLUDE, BASELINE)
            return 0
        breaks = compare(libraries, INCLUDE, BASELINE)
    except OtherArchitecture as reason:
        print(f"not compared: {reason}")
        return 0
    except RuntimeError as error:
        print(error, file=sys.stderr)
        return 2
    print("\n".join(breaks) or "compatible with the baseline")
    return 1 if breaks else 0


if __name__ == "__main__":
    sys.exit(main())
