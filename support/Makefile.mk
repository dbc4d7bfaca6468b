noinst_LIBRARIES += support/libsupport.a
support_libsupport_a_SOURCES = \
	support/address.c support/address.h \
	support/buffer.c support/buffer.h \
	support/cli.c support/cli.h \
	support/clock.c support/clock.h \
	support/failure.c support/failure.h \
	support/files.c support/files.h \
	support/memory.c support/memory.h \
	support/number.c support/number.h \
	support/prometheus.c support/prometheus.h \
	support/text.c support/text.h \
	support/version.c support/version.h
