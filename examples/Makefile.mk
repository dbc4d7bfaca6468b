devicesdir = $(pkgdatadir)/examples/devices
dist_devices_DATA = \
	examples/devices/potentiometer.xml \
	examples/devices/pressure.xml \
	examples/devices/thermostat.xml \
	examples/devices/vibration.xml \
	examples/devices/weather.xml
