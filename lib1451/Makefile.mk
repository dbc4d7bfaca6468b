lib1451includedir = $(includedir)/lib1451
lib1451include_HEADERS = \
	lib1451/include/lib1451/base.h \
	lib1451/include/lib1451/blocks.h \
	lib1451/include/lib1451/components.h \
	lib1451/include/lib1451/correction.h \
	lib1451/include/lib1451/driver.h \
	lib1451/include/lib1451/function.h \
	lib1451/include/lib1451/link.h \
	lib1451/include/lib1451/object.h \
	lib1451/include/lib1451/pins.h \
	lib1451/include/lib1451/ports.h \
	lib1451/include/lib1451/stim.h \
	lib1451/include/lib1451/teds0.h \
	lib1451/include/lib1451/teds2.h \
	lib1451/include/lib1451/teds4.h \
	lib1451/include/lib1451/tii.h \
	lib1451/include/lib1451/transducer.h \
	lib1451/include/lib1451/units.h \
	lib1451/include/lib1451/uuid.h

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = lib1451/lib1451.pc

# current:revision:age. A release that adds to the interface raises the first and the last by one
# and clears the second; any other raises the second. So the soname never changes.
library_flags = -version-info 0:0:0 -no-undefined -export-symbols-regex '^ieee1451_'

lib_LTLIBRARIES += lib1451/lib1451.la
lib1451_lib1451_la_LDFLAGS = $(library_flags)
lib1451_lib1451_la_LIBADD = $(LIBM)
include lib1451/sources.mk
lib1451_lib1451_la_SOURCES = $(lib1451_stim_sources) $(lib1451_ncap_sources) \
	lib1451/blocks/private.h lib1451/blocks/transducer_private.h \
	lib1451/driver/private.h \
	lib1451/stim/core.h \
	lib1451/teds0/wire.h \
	lib1451/teds4/private.h lib1451/teds4/table.h \
	lib1451/teds/codec.h \
	lib1451/teds/length_limit.h
EXTRA_DIST += lib1451/CMakeLists.txt

if ADAPTERS
lib1451include_HEADERS += lib1451/include/lib1451/adapters.h
pkgconfig_DATA += lib1451/adapters/lib1451-adapters.pc
dist_udevrules_DATA = lib1451/adapters/60-lib1451.rules

lib_LTLIBRARIES += lib1451/adapters/lib1451-adapters.la
lib1451_adapters_lib1451_adapters_la_LDFLAGS = $(library_flags)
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
endif
