# Everything but the command line, which ncap shares.
noinst_LIBRARIES += teds/libteds.a
teds_libraries = teds/libteds.a support/libsupport.a lib1451/lib1451.la \
	$(XML_LIBS) $(JANSSON_LIBS) $(UDUNITS_LIBS) $(LIBM)
teds_libteds_a_SOURCES = \
	teds/check/channel.c \
	teds/check/check.c teds/check/check.h \
	teds/check/checker.h \
	teds/check/fields.c \
	teds/check/meta.c \
	teds/description/author.h \
	teds/description/curve.c teds/description/curve.h \
	teds/description/derive.c teds/description/derive.h \
	teds/description/description.h \
	teds/description/fields.c teds/description/fields.h \
	teds/description/free_form.c \
	teds/description/identity.c \
	teds/description/load.c \
	teds/description/loader.h \
	teds/description/notation.c teds/description/notation.h \
	teds/description/read_calibration.c \
	teds/description/read_channel.c \
	teds/description/read_fields.c \
	teds/description/read_meta.c \
	teds/description/read_values.c \
	teds/description/write.c \
	teds/description/write_calibration.c \
	teds/description/write_fields.c \
	teds/dot0/check.c \
	teds/dot0/convert.c teds/dot0/convert.h \
	teds/dot0/convert_binary.c \
	teds/dot0/convert_text.c \
	teds/dot0/converter.h \
	teds/dot0/dot0.c teds/dot0/dot0.h \
	teds/dot0/json.c \
	teds/dot0/read_xml.c \
	teds/dot0/record.c teds/dot0/record.h \
	teds/dot0/revert.c teds/dot0/revert.h \
	teds/dot0/sheet.c \
	teds/dot0/text.c \
	teds/dot0/write_xml.c \
	teds/dot2/dot2.c teds/dot2/dot2.h \
	teds/dot2/sheet.c teds/dot2/sheet.h \
	teds/dot4/build.c \
	teds/dot4/check.c \
	teds/dot4/dot4.h \
	teds/dot4/family.c \
	teds/dot4/json.c \
	teds/dot4/plot.c \
	teds/dot4/record.c teds/dot4/record.h \
	teds/dot4/sections.c \
	teds/dot4/text.c \
	teds/dot4/units.c \
	teds/dot4/value.c teds/dot4/value.h \
	teds/dot4/write.c \
	teds/family/family.c teds/family/family.h \
	teds/family/save.c teds/family/save.h \
	teds/family/sweep.c teds/family/sweep.h \
	teds/formats/c_tables.c teds/formats/c_tables.h \
	teds/formats/identifiers.c teds/formats/identifiers.h \
	teds/formats/memory_image.c teds/formats/memory_image.h \
	teds/formats/vhdl.c teds/formats/vhdl.h \
	teds/inputs/families.c teds/inputs/families.h \
	teds/inputs/inputs.c teds/inputs/inputs.h \
	teds/inputs/leftovers.c teds/inputs/leftovers.h \
	teds/layout/layout.c teds/layout/layout.h \
	teds/points/fit.c \
	teds/points/points.c teds/points/points.h \
	teds/points/table.c teds/points/table.h \
	teds/quantity/database.c \
	teds/quantity/date.c \
	teds/quantity/names.c \
	teds/quantity/number.c \
	teds/quantity/pitfalls.c \
	teds/quantity/quantity.c teds/quantity/quantity.h \
	teds/quantity/scan.h \
	teds/quantity/unit.c \
	teds/set/dump.c teds/set/dump.h \
	teds/set/hex_text.c teds/set/hex_text.h \
	teds/set/intel_hex.c \
	teds/set/listing.c \
	teds/set/recognise.c teds/set/recognise.h \
	teds/set/set.c teds/set/set.h \
	teds/set/sources.c teds/set/sources.h \
	teds/set/syntax.c teds/set/syntax.h \
	teds/sheet/difference.c teds/sheet/difference.h \
	teds/sheet/html.c teds/sheet/html.h \
	teds/sheet/plot.c \
	teds/sheet/rows.c teds/sheet/rows.h \
	teds/show/calibration.c \
	teds/show/familiar.c teds/show/familiar.h \
	teds/show/json.c \
	teds/show/names.c \
	teds/show/parts.c teds/show/parts.h \
	teds/show/show.h \
	teds/show/text.c \
	teds/xml/document.c \
	teds/xml/encoding.c teds/xml/encoding.h \
	teds/xml/reader.h \
	teds/xml/values.c \
	teds/xml/vocabulary.c \
	teds/xml/writer.c teds/xml/writer.h

bin_PROGRAMS += teds/teds
teds_teds_LDADD = $(teds_libraries)
teds_teds_SOURCES = \
	teds/cli/build.c \
	teds/cli/check.c \
	teds/cli/commands.h \
	teds/cli/diff.c \
	teds/cli/main.c \
	teds/cli/show.c

schemadir = $(pkgdatadir)/schema
dist_schema_DATA = teds/schema/stim.xsd teds/schema/teds0.xsd teds/schema/teds4.xsd
