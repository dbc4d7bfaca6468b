# `make check` without the tools: the core's fixed-byte suites, which need no other library.
# After a cross build, name an emulator: `make check LOG_COMPILER=qemu-arm`.
AM_CPPFLAGS += -I$(top_srcdir)/tests/cross
check_LIBRARIES += tests/cross/libcheck.a
tests_cross_libcheck_a_SOURCES = tests/cross/check.h tests/cross/main.c \
	tests/unit/random.c tests/unit/stim_bench.c
LDADD = tests/cross/libcheck.a lib1451/lib1451.la $(LIBM)

core_suites = tests/cross/correction tests/cross/stim tests/cross/teds2
tests_cross_correction_SOURCES = tests/unit/test_correction.c
tests_cross_stim_SOURCES = tests/unit/test_stim.c
tests_cross_teds2_SOURCES = tests/unit/test_teds2.c
# Real programs, since an emulator cannot run the wrapper scripts of libtool.
tests_cross_correction_LDFLAGS = -no-install
tests_cross_stim_LDFLAGS = -no-install
tests_cross_teds2_LDFLAGS = -no-install
check_PROGRAMS += $(core_suites)
TESTS += $(core_suites)
