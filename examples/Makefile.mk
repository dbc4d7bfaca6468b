devicesdir = $(pkgdatadir)/examples/devices
dist_devices_DATA = \
	examples/devices/potentiometer.xml \
	examples/devices/thermostat.xml \
	examples/devices/weather.xml
