"""The figures of `./dev bench firmware`."""
import re
import tempfile
from pathlib import Path

from cross import AVR, M0, PROGRAMS, sources, tables
from harness import DEVICES, run

# Linked only by firmware that supplies its UUID or serial number at run time.
FIELDS = {"ieee1451_stim_field_read", "stim_uuid", "stim_serial"}


def report(key, value):
    print(f"{key}: {value}", flush=True)


def measure_stim(target, folder, key):
    """Every public function, the generated tables and the state, less the TEDS's own bytes."""
    state = folder / "state.c"
    state.write_text('#include "stim_tables.h"\nstruct stim_state state;\n')
    generated = tables(DEVICES / "thermostat.xml", folder)
    objects = target.compile([*sources("stim"), generated, state], folder, "-fstack-usage",
                             "-fno-common")
    everything = target.public(objects) | {"stim_init", "state"} | FIELDS
    for name, roots in (key, everything - FIELDS), (f"{key}_with_fields", everything):
        image = target.link_library(folder / name, objects, roots)
        teds = re.findall(r"(\w+) \w stim_bytes_", target.tool("nm", "--print-size", image))
        text, data, bss = target.sizes(image)
        report(f"{name}_flash_bytes", text + data - sum(int(size, 16) for size in teds))
        report(f"{name}_ram_bytes", data + bss)
    return image, objects[:-1]


def call_graph(image):
    """Each Thumb function's frame and callees, from its machine code, so that libgcc counts."""
    graph = {}
    listing = M0.tool("objdump", "-d", "--no-show-raw-insn", image)
    for name, code in re.findall(r"^\w+ <(.+)>:\n((?:.+\n)+)", listing, re.M):
        assert name not in graph, f"two functions are called {name}"
        assert not re.search(r"\t(mov|add)\tsp, r", code), f"{name} has a frame of unknown size"
        frame = sum(4 * len(saved.split(",")) for saved in re.findall(r"\tpush\t{(.+)}", code))
        frame += sum(int(size) for size in re.findall(r"\tsub\tsp, #(\d+)", code))
        graph[name] = frame, set(re.findall(r"\tb[\w.]*\t\w+ <([^+>]+)>", code))
    return graph


def measure_stack(image, folder):
    graph = call_graph(image)
    for usage in folder.glob("*.su"):
        for name, size in re.findall(r":(\w+)\t(\d+)", usage.read_text()):
            assert name not in graph or graph[name][0] == int(size), f"gcc differs on {name}"

    def depth(name):
        frame, callees = graph[name]
        return frame + max(map(depth, callees), default=0)

    report("stim_stack_bytes", max(map(depth, graph)))
    report("stim_set_status_stack_bytes",
           max(depth("ieee1451_stim_set_status"), depth("ieee1451_stim_set_auxiliary")))


def count_instructions(objects, folder):
    """One line of the trace is one instruction, and ends with its function's name."""
    caller = M0.compile([PROGRAMS / "costs.c"], folder, f"-I{folder}")
    image = M0.link_library(folder / "costs", caller + objects, {"start"})
    own = M0.symbols(caller, "--defined-only")
    assert not own & M0.symbols(objects, "--defined-only"), "a name is in both"
    run("qemu-arm", "-singlestep", "-d", "exec,nochain", "-D", folder / "trace", image)
    stretches = {}
    counts = [0]
    previous = None
    for line in (folder / "trace").read_text().splitlines():
        function = line.split()[-1]
        if function.startswith("count_") and function != previous:
            counts = stretches.setdefault(function.removeprefix("count_"), [])
            counts.append(0)
        elif function not in own:
            counts[-1] += 1
        previous = function
    del stretches["nothing"]
    for name, counts in sorted(stretches.items()):
        report(f"instructions_per_{name}", max(counts))


def measure_ncap(target, folder, key):
    objects = target.compile(sources("ncap"), folder)
    driving = [file for file in objects if file.name.startswith(("base-", "tii-", "driver-"))]
    for name, roots in (key, driving), (f"{key}_whole", objects):
        text, data, bss = target.sizes(
            target.link_library(folder / name, objects, target.public(roots)))
        report(f"{name}_flash_bytes", text + data)
        report(f"{name}_static_ram_bytes", data + bss)


def main():
    with tempfile.TemporaryDirectory() as arm, tempfile.TemporaryDirectory() as avr:
        image, objects = measure_stim(M0, Path(arm), "stim")
        measure_stack(image, Path(arm))
        count_instructions(objects, Path(arm))
        measure_ncap(M0, Path(arm), "ncap")
        measure_stim(AVR, Path(avr), "avr_stim")
        measure_ncap(AVR, Path(avr), "avr_ncap")


if __name__ == "__main__":
    main()
