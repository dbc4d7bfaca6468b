# libFuzzer targets, one a file. Only clang can link them, so only `./dev fuzz` and `./dev test`
# ask for them, in build/fuzz. See tests/fuzz/run.
fuzz_targets =

EXTRA_PROGRAMS = $(fuzz_targets)
EXTRA_LIBRARIES = tests/fuzz/libfuzz.a
tests_fuzz_libfuzz_a_SOURCES = tests/fuzz/fuzz.c tests/fuzz/fuzz.h
fuzz_teds_libraries = tests/fuzz/libfuzz.a $(teds_libraries)
fuzz_ncap_libraries = tests/fuzz/libfuzz.a $(ncap_libraries)
$(fuzz_targets): private AM_LDFLAGS += -fsanitize=fuzzer

EXTRA_DIST += tests/fuzz/run tests/fuzz/seeds tests/fuzz/findings
CLEANFILES += $(fuzz_targets) tests/fuzz/libfuzz.a

include tests/fuzz/ncap.mk

# One TAP suite a target, so that make runs them side by side.
TEST_EXTENSIONS += .fuzz
FUZZ_LOG_DRIVER = $(TAP_DRIVER)
FUZZ_LOG_COMPILER = $(top_srcdir)/tests/fuzz/run --tap
$(addsuffix .fuzz,$(fuzz_targets)): %.fuzz: % teds/teds$(EXEEXT)
	@touch $@

.PHONY: check-fuzz print-fuzz-targets
check-fuzz: $(addsuffix .fuzz,$(fuzz_targets))
	$(MAKE) $(AM_MAKEFLAGS) check-TESTS TESTS='$^' check_PROGRAMS= check_LIBRARIES= check_DATA=
print-fuzz-targets:
	@echo $(notdir $(fuzz_targets))

fuzz_targets += tests/fuzz/dumps
tests_fuzz_dumps_LDADD = $(fuzz_teds_libraries)
fuzz_targets += tests/fuzz/description tests/fuzz/teds0 tests/fuzz/teds2 tests/fuzz/teds4
fuzz_targets += tests/fuzz/tii_ncap tests/fuzz/tii_stim
tests_fuzz_libfuzz_a_SOURCES += tests/fuzz/family.c tests/fuzz/family.h \
	tests/fuzz/puppet.c tests/fuzz/puppet.h
tests_fuzz_description_LDADD = $(fuzz_teds_libraries)
tests_fuzz_teds0_LDADD = $(fuzz_teds_libraries)
tests_fuzz_teds2_LDADD = $(fuzz_teds_libraries)
tests_fuzz_teds4_LDADD = $(fuzz_teds_libraries)
tests_fuzz_tii_ncap_LDADD = $(fuzz_teds_libraries)
tests_fuzz_tii_stim_LDADD = $(fuzz_teds_libraries)
