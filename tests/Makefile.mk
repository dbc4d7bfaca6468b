EXTRA_DIST += tests/abi tests/bench tests/compatibility tests/e2e tests/run-pytest \
	tests/unit/missing-check.sh

if HAVE_CHECK
check_LIBRARIES += tests/unit/libharness.a
tests_unit_libharness_a_SOURCES = tests/unit/harness.c tests/unit/harness.h \
	tests/unit/model.c tests/unit/model.h tests/unit/random.c tests/unit/rig.c tests/unit/rig.h
LDADD = tests/unit/libharness.a $(ncap_libraries) $(CHECK_LIBS)

# A suite of one file needs no more than its line here.
unit_suites = \
	tests/unit/test_base \
	tests/unit/test_blocks \
	tests/unit/test_components \
	tests/unit/test_correction \
	tests/unit/test_description \
	tests/unit/test_discovery \
	tests/unit/test_dot0_convert \
	tests/unit/test_driver \
	tests/unit/test_expression \
	tests/unit/test_familiar \
	tests/unit/test_function \
	tests/unit/test_journal \
	tests/unit/test_links \
	tests/unit/test_master \
	tests/unit/test_number \
	tests/unit/test_openapi \
	tests/unit/test_operations \
	tests/unit/test_peer \
	tests/unit/test_petri \
	tests/unit/test_quantity \
	tests/unit/test_roster \
	tests/unit/test_scenario \
	tests/unit/test_sim \
	tests/unit/test_stim \
	tests/unit/test_teds0 \
	tests/unit/test_teds2 \
	tests/unit/test_teds2_properties \
	tests/unit/test_teds4 \
	tests/unit/test_teds4_properties \
	tests/unit/test_text

EXTRA_DIST += tests/cross tests/unit/every-type.xml
tests_unit_test_stim_SOURCES = tests/unit/test_stim.c tests/unit/stim_bench.c tests/unit/stim_bench.h

check_PROGRAMS += $(unit_suites)
TESTS += $(unit_suites)
else
TESTS += tests/unit/missing-check.sh
endif

# Stand-ins for hardware, loaded with LD_PRELOAD. They are never instrumented, and libtool is left
# out because a static build would make archives of them.
LINK_STAND_IN = $(AM_V_CCLD)$(MKDIR_P) $(@D) && $(CC) -I$(top_srcdir) $(AM_CPPFLAGS) $(AM_CFLAGS) \
	-O2 -g -shared -fPIC -o $@ $(filter %.c,$^)
pins_client = tests/emulated/pins_client.c tests/emulated/pins_client.h
EXTRA_DIST += tests/emulated tests/firmware
CLEANFILES += $(check_DATA)

check_DATA += tests/emulated/gpio.so
tests/emulated/gpio.so: tests/emulated/gpio.c $(pins_client)
	$(LINK_STAND_IN)

check_DATA += tests/emulated/ftdi.so
tests/emulated/ftdi.so: $(wildcard $(top_srcdir)/tests/emulated/ftdi/*.[ch]) $(pins_client)
	$(LINK_STAND_IN)

# These do not run the C that this build compiles, so `./dev test` leaves them out under sanitizers.
TESTS += $(plain_only_suites)
plain_only_suites = \
	tests/e2e/test_abi.py \
	tests/e2e/test_boards.py \
	tests/e2e/test_cosim.py \
	tests/e2e/test_cross.py \
	tests/e2e/test_hdl.py \
	tests/e2e/test_install.py \
	tests/e2e/test_layers.py \
	tests/e2e/test_microbit.py \
	tests/e2e/test_page.py \
	tests/e2e/test_portable.py

# test_abi.py makes a shared build of its own.
clean-local:
	rm -rf abi

TESTS += $(e2e_suites)
e2e_suites = \
	tests/e2e/test_access.py \
	tests/e2e/test_alarms.py \
	tests/e2e/test_applications.py \
	tests/e2e/test_build.py \
	tests/e2e/test_c_tables.py \
	tests/e2e/test_check.py \
	tests/e2e/test_commands.py \
	tests/e2e/test_compatibility.py \
	tests/e2e/test_control.py \
	tests/e2e/test_differential.py \
	tests/e2e/test_dot0_http.py \
	tests/e2e/test_dumps.py \
	tests/e2e/test_fleet.py \
	tests/e2e/test_ftdi.py \
	tests/e2e/test_ftdi_emulator.py \
	tests/e2e/test_gpio.py \
	tests/e2e/test_history.py \
	tests/e2e/test_http.py \
	tests/e2e/test_library_examples.py \
	tests/e2e/test_memory_images.py \
	tests/e2e/test_metrics.py \
	tests/e2e/test_modbus.py \
	tests/e2e/test_mqtt.py \
	tests/e2e/test_peers.py \
	tests/e2e/test_petri.py \
	tests/e2e/test_pins.py \
	tests/e2e/test_points.py \
	tests/e2e/test_remote.py \
	tests/e2e/test_rules.py \
	tests/e2e/test_scenarios.py \
	tests/e2e/test_schema.py \
	tests/e2e/test_sheets.py \
	tests/e2e/test_show.py \
	tests/e2e/test_simulate.py \
	tests/e2e/test_site.py \
	tests/e2e/test_soak.py \
	tests/e2e/test_teds0.py \
	tests/e2e/test_teds4.py \
	tests/e2e/test_trace.py \
	tests/e2e/test_traps.py \
	tests/e2e/test_websocket.py

check_PROGRAMS += tests/e2e/c_stim
tests_e2e_c_stim_SOURCES = tests/e2e/c_stim.c stim-hdl/cosim/pins_socket.c stim-hdl/cosim/pins_socket.h
tests_e2e_c_stim_LDADD = $(ncap_libraries)

EXTRA_DIST += stim-hdl/Makefile stim-hdl/boards stim-hdl/cosim stim-hdl/examples
EXTRA_DIST += stim-hdl/README.md stim-hdl/core stim-hdl/test

check_PROGRAMS += tests/bench/scan_rules
tests_bench_scan_rules_LDADD = $(ncap_libraries)
