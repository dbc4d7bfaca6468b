# The targets for ncap/.
EXTRA_DIST += tests/fuzz/expression.dict tests/fuzz/peer.dict tests/fuzz/pnml.dict \
	tests/fuzz/requests.dict tests/fuzz/site.dict
EXTRA_LIBRARIES += tests/fuzz/libstage.a
CLEANFILES += tests/fuzz/libstage.a
tests_fuzz_libstage_a_SOURCES = tests/fuzz/stage.c tests/fuzz/stage.h
fuzz_stage_libraries = tests/fuzz/libstage.a $(fuzz_ncap_libraries)

fuzz_targets += tests/fuzz/expression tests/fuzz/pnml
tests_fuzz_expression_LDADD = $(fuzz_ncap_libraries)
tests_fuzz_pnml_LDADD = $(fuzz_ncap_libraries)

fuzz_targets += tests/fuzz/mqtt tests/fuzz/requests tests/fuzz/site
tests_fuzz_mqtt_LDADD = $(fuzz_stage_libraries)
tests_fuzz_requests_LDADD = $(fuzz_stage_libraries)
tests_fuzz_site_LDADD = $(fuzz_stage_libraries)
tests_fuzz_site_LDFLAGS = $(AM_LDFLAGS) -Wl,--wrap=file_read

fuzz_targets += tests/fuzz/peer
ncap_commands = $(filter-out %/main.$(OBJEXT),$(ncap_ncap_OBJECTS))
tests_fuzz_peer_LDADD = $(ncap_commands) $(fuzz_stage_libraries)
tests_fuzz_peer_DEPENDENCIES = $(ncap_commands) $(tests_fuzz_mqtt_DEPENDENCIES)

if HAVE_MODBUS
fuzz_targets += tests/fuzz/modbus
tests_fuzz_modbus_LDADD = $(fuzz_stage_libraries)
endif
