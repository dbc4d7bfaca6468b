# Bitstreams and co-simulation from an XML description. The manual is ../docs/fpga.md.

define HELP
make icestick [XML=FILE]     a bitstream for the iCEstick
make icebreaker [XML=FILE]   for the iCEBreaker
make thermostat              the ADC0804 example, for the iCEstick
make NAME-program            the same, then writes it to the board's flash
make cosim [XML=FILE] [SOCKET=PATH]   the core under GHDL, for `ncap COMMAND pins:PATH`
make icestick-cosim, make thermostat-cosim   those designs likewise

For a top level of your own, add TOP=ENTITY SOURCES='FILE...' and, for its pins, PCF='FILE...'.
endef

HERE := $(CURDIR)
XML = $(HERE)/boards/demo.xml
# Once installed, this folder is read-only: the results then go below where make was typed.
BUILD = $(if $(wildcard ../configure.ac),$(HERE)/..,$(PWD))/build/stim-hdl
SOCKET = $(BUILD)/stim.sock
TEDS = $(if $(wildcard ../build/teds/teds),$(HERE)/../build/teds/teds,teds)
GHDL = ghdl
GHDL_FLAGS = --std=08 $(if $(CI),-Werror)
CFLAGS = -O2 -Wall -Wextra $(if $(CI),-Werror)

# `make -C` changes folder, but a path on its command line is meant from where it was typed.
typed = $(if $(filter /%,$(firstword $1)),$1,$(PWD)/$1)
all_typed = $(foreach file,$1,"$(call typed,$(file))")

OUT = $(call typed,$(BUILD))/$@
VHDL = core/*.vhd boards/*.vhd examples/*/*.vhd "$(OUT)/stim_config.vhd" $(call all_typed,$(SOURCES))
PINS = boards/$(BOARD).pcf $(EXAMPLE_PCF) $(call all_typed,$(PCF))

BITSTREAMS = icestick icebreaker thermostat
SIMULATIONS = cosim icestick-cosim thermostat-cosim
PROGRAMMING = $(BITSTREAMS:=-program)
.PHONY: help $(BITSTREAMS) $(SIMULATIONS) $(PROGRAMMING)

help:
	@:$(info $(HELP))

$(BITSTREAMS): TOP = $@
icestick thermostat: BOARD = icestick
icestick thermostat: DEVICE = --hx1k --package tq144
icebreaker: BOARD = icebreaker
icebreaker: DEVICE = --up5k --package sg48
thermostat: EXAMPLE_PCF = examples/thermostat/thermostat.pcf
thermostat thermostat-cosim: XML = $(HERE)/examples/thermostat/thermostat.xml
cosim: TOP = stim_cosim
icestick-cosim: TOP = icestick_cosim
thermostat-cosim: TOP = thermostat_cosim

make_package = "$(TEDS)" build "$(call typed,$(XML))" -o "$(OUT)" --format vhdl $(TEDS_FLAGS)

# GHDL 2.0 leaves the default out of a Verilog case, which would turn `when others` into a latch.
LATCH_ADVICE = The design has latches. GHDL 2.0 makes them of a case statement: use if and elsif.

# Always from the start, so that a failure or another description leaves no stale bitstream.
# nextpnr fails if a clock misses the frequency that the pin file sets.
$(BITSTREAMS):
	@rm -f "$(OUT)/stim.bin"
	@$(make_package)
	@$(GHDL) --synth $(GHDL_FLAGS) -fno-caret-diagnostics --no-formal --out=verilog \
		$(VHDL) -e $(TOP) >"$(OUT)/ghdl.v" 2>"$(OUT)/ghdl.log"; \
		status=$$?; grep -v ':note:' "$(OUT)/ghdl.log" >&2; exit $$status
	@awk -f boards/mend_constants.awk "$(OUT)/ghdl.v" >"$(OUT)/stim.v"
	@cat $(PINS) >"$(OUT)/stim.pcf"
	@cd "$(OUT)" && yosys -q -l yosys.log -w 'tri-state' -p 'synth_ice40 -top $(TOP) -json stim.json' stim.v
	@if grep '^Latch inferred' "$(OUT)/yosys.log" >&2; then echo '$(LATCH_ADVICE)' >&2; exit 1; fi
	@cd "$(OUT)" && nextpnr-ice40 -q -l nextpnr.log $(DEVICE) --json stim.json --pcf stim.pcf \
		--report report.json --asc stim.asc $(NEXTPNR_FLAGS)
	@cd "$(OUT)" && icepack stim.asc stim.bin
	@cd "$(OUT)" && sed -nE 's/^Info:\s+(ICESTORM_(LC|RAM):)/\1/p' nextpnr.log && \
		sed -n '/Routing complete/,$$s/^Info: Max frequency/Max frequency/p' nextpnr.log && \
		echo "$$(pwd)/stim.bin"

$(PROGRAMMING): %-program: %
	iceprog $(ICEPROG_FLAGS) "$(call typed,$(BUILD))/$*/stim.bin"

$(SIMULATIONS):
	@$(make_package)
	@$(CC) $(CFLAGS) -shared -fPIC -o "$(OUT)/libpins_socket.so" cosim/pins_socket.c
	@PINS_SOCKET="$(call typed,$(SOCKET))" LD_LIBRARY_PATH="$(OUT)" \
		exec $(GHDL) -c $(GHDL_FLAGS) $(VHDL) cosim/*.vhd -r $(TOP) \
		--ieee-asserts=disable-at-0 $(RUN_FLAGS)
