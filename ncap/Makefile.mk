# Everything but the command line, so that tests and benchmarks can link it.
noinst_LTLIBRARIES += ncap/libncap.la
ncap_libncap_la_LIBADD = teds/libteds.la lib1451/adapters/lib1451-adapters.la $(LWS_LIBS)
ncap_libncap_la_SOURCES = \
	ncap/fault.c ncap/fault.h \
	ncap/sim/device.c ncap/sim/device.h \
	ncap/sim/signals.c ncap/sim/signals.h \
	ncap/sim/sim.c ncap/sim/sim.h \
	ncap/sim/timing.c ncap/sim/timing.h \
	ncap/sim/wire.c ncap/sim/wire.h \
	ncap/trace.c ncap/trace.h \
	ncap/links.c ncap/links.h
