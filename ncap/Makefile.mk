# Everything but the command line, so that tests and benchmarks can link it.
noinst_LTLIBRARIES += ncap/libncap.la
ncap_libncap_la_LIBADD = teds/libteds.la lib1451/adapters/lib1451-adapters.la $(LWS_LIBS)
ncap_libncap_la_SOURCES = \
	ncap/fault.c ncap/fault.h \
	ncap/trace.c ncap/trace.h \
	ncap/links.c ncap/links.h
