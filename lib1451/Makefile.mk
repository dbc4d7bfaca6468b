lib1451includedir = $(includedir)/lib1451
lib1451include_HEADERS = \
	lib1451/include/lib1451/adapters.h \
	lib1451/include/lib1451/base.h \
	lib1451/include/lib1451/blocks.h \
	lib1451/include/lib1451/correction.h \
	lib1451/include/lib1451/dot2.h \
	lib1451/include/lib1451/driver.h \
	lib1451/include/lib1451/link.h \
	lib1451/include/lib1451/object.h \
	lib1451/include/lib1451/pins.h \
	lib1451/include/lib1451/stim.h \
	lib1451/include/lib1451/teds2.h \
	lib1451/include/lib1451/transducer.h \
	lib1451/include/lib1451/units.h \
	lib1451/include/lib1451/uuid.h

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = lib1451/lib1451.pc lib1451/adapters/lib1451-adapters.pc

lib_LTLIBRARIES += lib1451/lib1451.la
lib1451_lib1451_la_LIBADD = $(LIBM)
lib1451_lib1451_la_SOURCES = \
	lib1451/base/arena.c \
	lib1451/base/error.c

lib1451_lib1451_la_SOURCES += \
	lib1451/teds/checksum.c \
	lib1451/teds/codec.c \
	lib1451/teds/codec.h \
	lib1451/teds/correction.c \
	lib1451/teds/data.c \
	lib1451/teds/inverse.c \
	lib1451/teds/length_limit.c lib1451/teds/length_limit.h \
	lib1451/teds/teds2_calibration.c \
	lib1451/teds/teds2_extension.c \
	lib1451/teds/teds2_fields.c \
	lib1451/teds/teds2_fixed.c \
	lib1451/teds/teds2_identity.c \
	lib1451/teds/teds2_kind.c \
	lib1451/teds/units.c \
	lib1451/teds/uuid.c

lib1451_lib1451_la_SOURCES += \
	lib1451/tii/link.c \
	lib1451/tii/master.c

# The STIM side, which needs no other source.
lib1451_lib1451_la_SOURCES += \
	lib1451/stim/command.c \
	lib1451/stim/core.h \
	lib1451/stim/field.c \
	lib1451/stim/frame.c \
	lib1451/stim/registers.c \
	lib1451/stim/status.c \
	lib1451/stim/teds.c \
	lib1451/stim/trigger.c \
	lib1451/tii/stim_pins.c

dist_udevrules_DATA = lib1451/adapters/60-lib1451.rules

lib_LTLIBRARIES += lib1451/adapters/lib1451-adapters.la
lib1451_adapters_lib1451_adapters_la_LIBADD = lib1451/lib1451.la $(FTDI_LIBS)
lib1451_adapters_lib1451_adapters_la_SOURCES = \
	lib1451/adapters/socket.c
lib1451_adapters_lib1451_adapters_la_SOURCES += \
	lib1451/adapters/clock.c lib1451/adapters/clock.h \
	lib1451/adapters/ftdi_exchange.c \
	lib1451/adapters/ftdi_link.c \
	lib1451/adapters/ftdi_usb.c lib1451/adapters/mpsse.h \
	lib1451/adapters/gpio.c \
	lib1451/adapters/gpio_lines.c lib1451/adapters/gpio_lines.h

lib1451_lib1451_la_SOURCES += \
	lib1451/driver/apply.c \
	lib1451/driver/discover.c \
	lib1451/driver/driver.c \
	lib1451/driver/frames.c \
	lib1451/driver/inputs.c \
	lib1451/driver/private.h \
	lib1451/driver/scan.c \
	lib1451/blocks/argument.c \
	lib1451/blocks/block.c \
	lib1451/blocks/object.c \
	lib1451/blocks/parameter.c \
	lib1451/blocks/perform.c \
	lib1451/blocks/private.h \
	lib1451/blocks/sampling.c \
	lib1451/blocks/transducer.c \
	lib1451/blocks/transducer_calls.c
