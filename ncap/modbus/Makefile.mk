ncap_libncap_a_SOURCES += ncap/modbus/binding.h
if HAVE_MODBUS
ncap_libraries += $(MODBUS_LIBS)
ncap_libncap_a_SOURCES += \
	ncap/modbus/element.c \
	ncap/modbus/exchange.c ncap/modbus/exchange.h \
	ncap/modbus/listener.c ncap/modbus/listener.h \
	ncap/modbus/map.c ncap/modbus/map.h \
	ncap/modbus/pins.c ncap/modbus/pins.h \
	ncap/modbus/plc.c ncap/modbus/plc.h \
	ncap/modbus/plc_element.c \
	ncap/modbus/point.c ncap/modbus/point.h \
	ncap/modbus/transfer.c ncap/modbus/transfer.h
else
ncap_libncap_a_SOURCES += ncap/modbus/absent.c
endif
