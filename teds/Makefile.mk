# Everything but the command line, which ncap shares.
noinst_LTLIBRARIES += teds/libteds.la
teds_libteds_la_LIBADD = support/libsupport.la lib1451/lib1451.la \
	$(XML_LIBS) $(JANSSON_LIBS) $(UDUNITS_LIBS) $(LIBM)
teds_libteds_la_SOURCES = \
	teds/layout/layout.c teds/layout/layout.h \
	teds/set/dump.c teds/set/dump.h \
	teds/set/set.c teds/set/set.h

teds_libteds_la_SOURCES += \
	teds/description/description.h

teds_libteds_la_SOURCES += \
	teds/quantity/database.c \
	teds/quantity/date.c \
	teds/quantity/names.c \
	teds/quantity/number.c \
	teds/quantity/quantity.c \
	teds/quantity/quantity.h \
	teds/quantity/scan.h \
	teds/quantity/unit.c \
	teds/xml/document.c \
	teds/xml/encoding.c \
	teds/xml/encoding.h \
	teds/xml/reader.h \
	teds/xml/values.c \
	teds/xml/vocabulary.c \
	teds/xml/writer.c \
	teds/xml/writer.h

teds_libteds_la_SOURCES += \
	teds/show/familiar.c teds/show/familiar.h \
	teds/show/names.c \
	teds/show/show.h
