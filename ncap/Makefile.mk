# Everything but the command line, so that tests and benchmarks can link it.
noinst_LTLIBRARIES += ncap/libncap.la
ncap_libncap_la_LIBADD = teds/libteds.la $(LWS_LIBS)
ncap_libncap_la_SOURCES = \
	ncap/links.h
