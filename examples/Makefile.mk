devicesdir = $(pkgdatadir)/examples/devices
dist_devices_DATA = \
	examples/devices/potentiometer.xml \
	examples/devices/pressure.xml \
	examples/devices/thermostat.xml \
	examples/devices/vibration.xml \
	examples/devices/weather.xml

sitesdir = $(pkgdatadir)/examples/sites
dist_sites_DATA = examples/sites/thermostat.xml

EXTRA_DIST += examples/firmware/microbit

libraryexamplesdir = $(pkgdatadir)/examples/library
dist_libraryexamples_DATA = \
	examples/library/decode_teds.c \
	examples/library/function_block.c \
	examples/library/read_sensor.c

check_PROGRAMS += examples/library/decode_teds examples/library/read_sensor
check_PROGRAMS += examples/library/function_block
examples_library_function_block_LDADD = lib1451/adapters/lib1451-adapters.la lib1451/lib1451.la
examples_library_decode_teds_LDADD = lib1451/lib1451.la
examples_library_read_sensor_LDADD = lib1451/adapters/lib1451-adapters.la lib1451/lib1451.la
EXTRA_DIST += examples/firmware/blank

teds4examplesdir = $(pkgdatadir)/examples/teds4
dist_teds4examples_DATA = examples/teds4/accelerometer.xml examples/teds4/load-cell.xml

nobase_dist_pkgdata_SCRIPTS = examples/serve
nobase_dist_pkgdata_DATA = \
	examples/lift/car.xml examples/lift/lift.test examples/lift/site.xml examples/lift/sites.setup \
	examples/petri/bare.xml examples/petri/bench.xml examples/petri/blink-2.pnml \
	examples/petri/blink.pnml examples/petri/car-park.pnml examples/petri/miswired-barrier.pnml \
	examples/petri/mixer.pnml examples/petri/petri.test examples/petri/site.xml \
	examples/petri/sites.setup \
	examples/rooms/building.xml examples/rooms/panel.xml examples/rooms/room.xml \
	examples/rooms/rooms.test examples/rooms/sites.setup \
	examples/valve/cable.xml examples/valve/field.xml examples/valve/rig.xml \
	examples/valve/short.setup examples/valve/sites.setup examples/valve/terminals.xml \
	examples/valve/valve.test examples/valve/valve.xml
