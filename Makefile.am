# One build; each folder lists its own files.
ACLOCAL_AMFLAGS = -I m4

# Other libraries' headers are system headers, so that our warnings stay out of them.
AM_CPPFLAGS = -D_GNU_SOURCE -I$(abs_top_srcdir)/lib1451/include \
	$(patsubst -I%,-isystem %,$(XML_CFLAGS) $(JANSSON_CFLAGS) $(LWS_CFLAGS) $(FTDI_CFLAGS) \
	$(MQTT_CFLAGS) $(SQLITE_CFLAGS) $(MODBUS_CFLAGS))
AM_CFLAGS = -std=c11 -pthread $(WARNINGS)
ARFLAGS = cr

bin_PROGRAMS =
check_PROGRAMS =
check_LIBRARIES =
check_DATA =
lib_LTLIBRARIES =
noinst_LIBRARIES =
BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST = LICENSE README.md dev docs setup.cfg
TESTS =

# Every suite speaks TAP, so that each case is counted.
TAP_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/build-aux/tap-driver.sh
LOG_DRIVER = $(TAP_DRIVER)
TEST_EXTENSIONS = .py .sh
PY_LOG_DRIVER = $(TAP_DRIVER)
SH_LOG_DRIVER = $(TAP_DRIVER)
PY_LOG_COMPILER = $(top_srcdir)/tests/run-pytest
AM_TESTS_ENVIRONMENT = export BUILD_DIR='$(abs_top_builddir)' SOURCE_DIR='$(abs_top_srcdir)';

include lib1451/Makefile.mk
if TOOLS
include support/Makefile.mk
include teds/Makefile.mk
include ncap/Makefile.mk
include examples/Makefile.mk
include tests/Makefile.mk
include packaging/Makefile.mk
else
include tests/cross/Makefile.mk
distribute:
	@echo 'A tarball needs the tools: configure without --disable-tools and --disable-adapters.' >&2
	@exit 1
endif
include tests/fuzz/Makefile.mk

dist-hook: distribute

# The folders that are the project's own go too, once they are empty.
uninstall-hook:
	for folder in '$(DESTDIR)$(pkgdatadir)' '$(DESTDIR)$(docdir)' '$(DESTDIR)$(pkgincludedir)'; do \
		test ! -d "$$folder" || find "$$folder" -depth -type d -empty -exec rmdir {} \; ; done

EXTRA_DIST += tests/lint
.PHONY: distribute print-lint-flags
print-lint-flags:
	@echo '-std=c11 -I$(abs_top_srcdir) -I$(abs_top_builddir) $(AM_CPPFLAGS)' \
		'-DPACKAGE_NAME="$(PACKAGE_NAME)" -DPACKAGE_VERSION="$(PACKAGE_VERSION)"'
