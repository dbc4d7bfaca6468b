# See README.md.
ROOT = ../../..
# Once installed, this folder is read-only: the results then go below where make was typed.
BUILD = $(if $(wildcard $(ROOT)/configure.ac),$(ROOT),$(PWD))/build/microbit
TEDS := $(or $(wildcard $(ROOT)/build/teds/teds),$(shell command -v teds),$(ROOT)/build/teds/teds)
SOCKET = /tmp/microbit.sock
TEMPERATURE = 23.5

CROSS = arm-none-eabi-
TARGET = -mcpu=cortex-m0 -mthumb --specs=nano.specs
CFLAGS = -Os -g -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wno-missing-field-initializers \
	$(if $(CI),-Werror)
COMPILE = $(CROSS)gcc $(TARGET) -std=c11 -ffunction-sections -fdata-sections -MMD -MP $(CFLAGS) \
	-I$(ROOT)/lib1451/include -I$(BUILD) -c -o $@ $<
LINK = $(CROSS)gcc $(TARGET) -nostartfiles -T nrf51.ld -Wl,--gc-sections -o $@ $(filter %.o,$^) -lm
QEMU = qemu-system-arm -M microbit -display none -monitor none $(QEMU_FLAGS)

library = $(patsubst $(ROOT)/%.c,%,$(wildcard $(1:%=$(ROOT)/lib1451/%.c)))
objects = $(patsubst %,$(BUILD)/%.o,startup clock $(1))
thermostat := $(call objects,thermostat max6675 teds_store flash stim_tables \
	$(call library,stim/* tii/stim_pins))
ncap := $(call objects,ncap $(call library,base/* teds/* driver/* tii/link tii/master))

.PHONY: hex tables run run-ncap clean
.DELETE_ON_ERROR:

hex: $(BUILD)/thermostat.hex $(BUILD)/ncap.hex

tables: $(BUILD)/stim_tables.h

# The argument is the 16 bits that the modelled MAX6675 sends.
run: $(BUILD)/thermostat-qemu.elf
	@frame=$$(awk -v t='$(TEMPERATURE)' 'BEGIN { if (t == "open") print 4; \
		else if (t ~ /^[0-9]+(\.[0-9]*)?$$/ && t < 1024) print int(t * 4) * 8; else exit 1 }') || \
		{ echo 'TEMPERATURE must be from 0 to 1023.75, or "open"' >&2; exit 2; }; \
	echo 'The STIM is at pins:$(SOCKET)'; \
	exec $(QEMU) -kernel $< -semihosting-config enable=on,arg=$$frame \
		-serial unix:$(SOCKET),server=on,wait=off

run-ncap: $(BUILD)/ncap-qemu.elf
	@exec $(QEMU) -kernel $< -semihosting -serial unix:$(SOCKET)

clean:
	rm -f $(foreach kind,o d elf hex,$(BUILD)/*.$(kind) $(BUILD)/lib1451/*/*.$(kind)) \
		$(BUILD)/stim_tables.[ch]

$(BUILD)/thermostat.elf $(BUILD)/thermostat-qemu.elf: $(thermostat)
$(BUILD)/ncap.elf $(BUILD)/ncap-qemu.elf: $(ncap)

$(BUILD)/thermostat-qemu.elf $(BUILD)/ncap-qemu.elf: $(BUILD)/qemu.o nrf51.ld
	$(LINK)

$(BUILD)/thermostat.elf $(BUILD)/ncap.elf: $(BUILD)/board.o nrf51.ld
	$(LINK)

%.hex: %.elf
	$(CROSS)objcopy -O ihex $< $@

$(BUILD)/stim_tables.c $(BUILD)/stim_tables.h &: thermostat.xml $(TEDS)
	@mkdir -p $(BUILD)
	$(TEDS) build $< --format c -o $(BUILD)

$(BUILD)/thermostat.o: $(BUILD)/stim_tables.h

$(BUILD)/stim_tables.o: $(BUILD)/stim_tables.c
	$(COMPILE)

$(BUILD)/lib1451/%.o: $(ROOT)/lib1451/%.c
	@mkdir -p $(@D)
	$(COMPILE)

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE)

-include $(wildcard $(BUILD)/*.d $(BUILD)/lib1451/*/*.d)
