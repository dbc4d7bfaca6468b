"""Each folder uses only those that docs/architecture.md names before it."""
import os
import re
import subprocess

from harness import BUILD, SOURCE, need

SOURCES = sorted(path.relative_to(SOURCE) for top in ("lib1451", "support", "teds", "ncap")
                 for path in (SOURCE / top).rglob("*.[ch]"))
TABLE = (SOURCE / "docs/architecture.md").read_text().split("## Layers")[1].split("\n## ")[0]
LAYERS = [folder for cell in re.findall(r"^\|([^|]*)", TABLE, re.MULTILINE)
          for folder in re.findall(r"`(\S+/)`", cell)]


def layer(path):
    for number, folder in enumerate(LAYERS):
        if str(path).startswith(folder):
            return number
    raise AssertionError(f"{path} is in no folder of the table")


def included(source):
    """A header is named from its user's folder or from the root."""
    for name in re.findall(r'^#include "(.*)"', (SOURCE / source).read_text(), re.MULTILINE):
        beside = os.path.normpath(source.parent / name)
        yield from [path for path in (beside, name) if (SOURCE / path).exists()][:1]


def symbols(which):
    """Pairs of a source and a global symbol of its object. Optional parts may have none."""
    objects = {}
    for source in SOURCES:
        if source.suffix == ".c":
            # Automake puts a prefix on the objects of a target that has flags of its own.
            for pattern in (f"{source.stem}.o", f"*-{source.stem}.o"):
                for folder in (BUILD / source.parent, BUILD / source.parent / ".libs"):
                    objects.update({str(path): source for path in folder.glob(pattern)})
    listing = subprocess.run(["nm", "-A", "-P", "-g", which, *objects], check=True, text=True,
                             stdout=subprocess.PIPE).stdout
    return [(objects[path], name) for path, name in re.findall(r"^(.*): (\S+)", listing, re.M)]


def test_the_table_names_each_folder_once():
    assert {layer(source) for source in SOURCES} == set(range(len(LAYERS)))


def test_no_include_points_upward():
    uses = [(source, header) for source in SOURCES for header in included(source)]
    assert uses
    assert [f"{source} includes {header}" for source, header in uses
            if layer(header) > layer(source)] == []


def test_no_symbol_points_upward():
    need("nm")
    homes = {name: source for source, name in symbols("--defined-only")}
    uses = [(source, name) for source, name in symbols("--undefined-only") if name in homes]
    assert uses
    assert [f"{source} uses {name} of {homes[name]}" for source, name in uses
            if layer(homes[name]) > layer(source)] == []
