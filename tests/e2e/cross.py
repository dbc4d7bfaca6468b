"""Builds the core as firmware does: from lib1451/sources.mk, with no configure."""
import re
from dataclasses import dataclass

from harness import SOURCE, need, run, teds

WARNINGS = [*dict.fromkeys(re.findall(r"-W[a-z][-=\w]+", " ".join(
    re.findall(r"^WARNINGS=.*", (SOURCE / "configure.ac").read_text(), re.M)))), "-Werror"]
INCLUDE = f"-I{SOURCE}/lib1451/include"
PROGRAMS = SOURCE / "tests" / "firmware"


def sources(side):
    text = (SOURCE / "lib1451" / "sources.mk").read_text()
    return [SOURCE / path for path in re.findall(rf"^lib1451_{side}_sources \+= (.+)", text, re.M)]


def tables(description, folder, *options):
    teds("build", description, "--format", "c", "-o", folder, *options)
    return folder / "stim_tables.c"


@dataclass(frozen=True)
class Target:
    name: str
    prefix: str
    package: str
    flags: tuple = ()
    link_flags: tuple = ()

    def tool(self, name, *arguments, **options):
        return run(need(self.prefix + name, self.package), *arguments, **options).stdout

    def gcc(self, *arguments, **options):
        return self.tool("gcc", "-std=c11", "-Os", "-ffunction-sections", "-fdata-sections",
                         *self.flags, *WARNINGS, INCLUDE, *arguments, **options)

    def compile(self, files, folder, *flags):
        objects = [folder / f"{file.parent.name}-{file.stem}.o" for file in files]
        for file, made in zip(files, objects):
            self.gcc(*flags, "-c", file, "-o", made)
        return objects

    def link(self, image, *arguments):
        self.gcc(*self.link_flags, "-Wl,--gc-sections", *arguments, "-lm", "-o", image)
        return image

    def link_library(self, image, objects, roots):
        """With no start-up code: only what `roots` need."""
        return self.link(image, "-nostartfiles", f"-Wl,-e,{min(roots)}",
                         *(f"-Wl,-u,{root}" for root in sorted(roots)), *objects)

    def symbols(self, files, *options):
        listing = self.tool("nm", "--portability", *options, *files)
        return {line.split()[0] for line in listing.splitlines() if " " in line}

    def public(self, objects):
        return {name for name in self.symbols(objects, "--defined-only", "--extern-only")
                if name.startswith("ieee1451_")}

    def sizes(self, image):
        """Of text, data and bss."""
        return [int(word) for word in self.tool("size", image).splitlines()[1].split()[:3]]


HOST = Target("host", "", "gcc")
M0 = Target("m0", "arm-none-eabi-", "gcc-arm-none-eabi", ("-mcpu=cortex-m0", "-mthumb"),
            ("--specs=nano.specs",))
AVR_CHIP = "atmega1284p"
AVR = Target("avr", "avr-", "gcc-avr", (f"-mmcu={AVR_CHIP}",))
