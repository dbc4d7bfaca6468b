AC_PREREQ([2.69])
AC_INIT([lib1451], [1.0.0])
AC_CONFIG_SRCDIR([lib1451/include/lib1451/base.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_PROG_AWK
AM_PROG_AR
LT_INIT
LT_LIB_M
PKG_PROG_PKG_CONFIG([], [:])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
WARNINGS="-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes"
WARNINGS="$WARNINGS -Wformat=2 -Wundef -Wvla -Wwrite-strings -Wno-missing-field-initializers"
AS_IF([test "$enable_werror" = yes], [WARNINGS="$WARNINGS -Werror"])
AC_SUBST([WARNINGS])

AC_ARG_ENABLE([tools],
    [AS_HELP_STRING([--disable-tools], [build the libraries alone, without teds and ncap])])
AC_ARG_ENABLE([adapters],
    [AS_HELP_STRING([--disable-adapters],
        [build the core library alone, without the FTDI, GPIO and socket links or the tools])])
AC_ARG_WITH([mqtt], [AS_HELP_STRING([--without-mqtt], [build ncap without libmosquitto])])
AC_ARG_WITH([modbus], [AS_HELP_STRING([--without-modbus], [build ncap without libmodbus])])
AC_ARG_WITH([dygraphs],
    [AS_HELP_STRING([--with-dygraphs=DIR],
        [where dygraph.min.js is @<:@/usr/share/javascript/dygraphs@:>@])],
    [], [with_dygraphs=/usr/share/javascript/dygraphs])
LIB1451_DIRECTORY([udev-rules-dir], [udevrulesdir], [the FTDI udev rule],
    [${prefix}/lib/udev/rules.d], [PREFIX/lib/udev/rules.d])
LIB1451_DIRECTORY([systemd-unit-dir], [systemdunitdir], [ncap.service],
    [${prefix}/lib/systemd/system], [PREFIX/lib/systemd/system])
LIB1451_DIRECTORY([bash-completion-dir], [completiondir], [the completion for bash],
    [${datadir}/bash-completion/completions], [DATADIR/bash-completion/completions])

AS_IF([test "$enable_adapters" = no], [
    AS_IF([test "$enable_tools" = yes], [AC_MSG_ERROR([--enable-tools needs the adapters])])
    enable_tools=no
], [
    AS_IF([test -z "$PKG_CONFIG"], [LIB1451_MISSING([pkg-config], [pkg-config])])
    LIB1451_NEED([FTDI], [libftdi1 >= 1.5 libusb-1.0], [libftdi1-dev])
])

AS_IF([test "$enable_tools" != no], [
    LIB1451_NEED([XML], [libxml-2.0], [libxml2-dev])
    LIB1451_NEED([JANSSON], [jansson], [libjansson-dev])
    LIB1451_NEED([SQLITE], [sqlite3 >= 3.35], [libsqlite3-dev])
    LIB1451_NEED([LWS], [libwebsockets libcrypto], [libwebsockets-dev])
    AC_CHECK_LIB([udunits2], [ut_read_xml], [AC_SUBST([UDUNITS_LIBS], [-ludunits2])],
        [LIB1451_MISSING([udunits2], [libudunits2-dev])])
    AS_IF([test -f "$with_dygraphs/dygraph.min.js"],
        [AC_SUBST([DYGRAPHS], ["$(cd "$with_dygraphs" && pwd)/dygraph.min.js"])],
        [LIB1451_MISSING([$with_dygraphs/dygraph.min.js], [libjs-dygraphs])])

    LIB1451_FEATURE([mqtt], [MQTT], [MOSQUITTO], [libmosquitto >= 2.0], [libmosquitto-dev])
    AS_IF([test "$with_mqtt" = yes], [have_mqtt=1], [have_mqtt=0])
    AC_SUBST([MQTT_CFLAGS], ["-DHAVE_MQTT=$have_mqtt $MOSQUITTO_CFLAGS"])
    LIB1451_FEATURE([modbus], [Modbus], [MODBUS], [libmodbus >= 3.1.6], [libmodbus-dev])

    PKG_CHECK_MODULES([CHECK], [check], [have_check=yes], [have_check=no])
])
LIB1451_REPORT_MISSING

AM_CONDITIONAL([ADAPTERS], [test "$enable_adapters" != no])
AM_CONDITIONAL([TOOLS], [test "$enable_tools" != no])
AM_CONDITIONAL([CROSS], [test "$cross_compiling" = yes])
AM_CONDITIONAL([HAVE_MODBUS], [test "$with_modbus" = yes])
AM_CONDITIONAL([HAVE_CHECK], [test "$have_check" = yes])

AC_CONFIG_FILES([Makefile lib1451/lib1451.pc lib1451/adapters/lib1451-adapters.pc])
AC_OUTPUT
