AC_PREREQ([2.69])
AC_INIT([lib1451], [0.1.0])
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
PKG_PROG_PKG_CONFIG

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
WARNINGS="-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes"
WARNINGS="$WARNINGS -Wformat=2 -Wundef -Wvla -Wwrite-strings -Wno-missing-field-initializers"
AS_IF([test "$enable_werror" = yes], [WARNINGS="$WARNINGS -Werror"])
AC_SUBST([WARNINGS])

dnl NEED(VARIABLE, pkg-config module, Debian package)
AC_DEFUN([NEED], [PKG_CHECK_MODULES([$1], [$2], [],
    [AC_MSG_ERROR([$2 is missing; on Debian, install $3])])])

NEED([XML], [libxml-2.0], [libxml2-dev])
NEED([JANSSON], [jansson], [libjansson-dev])
NEED([SQLITE], [sqlite3 >= 3.35], [libsqlite3-dev])
NEED([FTDI], [libftdi1 >= 1.5 libusb-1.0], [libftdi1-dev])
NEED([LWS], [libwebsockets], [libwebsockets-dev])
AC_CHECK_LIB([udunits2], [ut_read_xml], [AC_SUBST([UDUNITS_LIBS], [-ludunits2])],
    [AC_MSG_ERROR([udunits2 is missing; on Debian, install libudunits2-dev])])

AC_ARG_WITH([mqtt], [AS_HELP_STRING([--without-mqtt], [do not use libmosquitto])])
have_mqtt=0
AS_CASE([$with_mqtt], [no], [],
    [yes], [NEED([MOSQUITTO], [libmosquitto >= 2.0], [libmosquitto-dev])
        have_mqtt=1],
    [PKG_CHECK_MODULES([MOSQUITTO], [libmosquitto >= 2.0], [have_mqtt=1],
        [AC_MSG_WARN([building without MQTT; on Debian, install libmosquitto-dev])])])
AC_SUBST([MQTT_CFLAGS], ["-DHAVE_MQTT=$have_mqtt $MOSQUITTO_CFLAGS"])

PKG_CHECK_MODULES([MODBUS], [libmodbus >= 3.1.6], [have_modbus=yes], [have_modbus=no])
AS_IF([test "$have_modbus" = yes], [AC_DEFINE([HAVE_MODBUS], [1], [libmodbus is there])],
    [AC_MSG_WARN([building without Modbus; on Debian, install libmodbus-dev])])
AM_CONDITIONAL([HAVE_MODBUS], [test "$have_modbus" = yes])

AC_ARG_WITH([dygraphs],
    [AS_HELP_STRING([--with-dygraphs=DIR],
        [where dygraph.min.js is @<:@/usr/share/javascript/dygraphs@:>@])],
    [], [with_dygraphs=/usr/share/javascript/dygraphs])
AS_IF([test -f "$with_dygraphs/dygraph.min.js"],
    [AC_SUBST([DYGRAPHS], ["$(cd "$with_dygraphs" && pwd)/dygraph.min.js"])],
    [AC_MSG_ERROR([dygraph.min.js is missing; on Debian, install libjs-dygraphs])])

AC_ARG_WITH([udev-rules-dir],
    [AS_HELP_STRING([--with-udev-rules-dir=DIR],
        [where the FTDI udev rule goes @<:@PREFIX/lib/udev/rules.d@:>@])],
    [AS_CASE([$withval], [yes|no], [AC_MSG_ERROR([--with-udev-rules-dir needs a directory])])],
    [with_udev_rules_dir='${prefix}/lib/udev/rules.d'])
AC_SUBST([udevrulesdir], [$with_udev_rules_dir])

AC_ARG_WITH([systemd-unit-dir],
    [AS_HELP_STRING([--with-systemd-unit-dir=DIR],
        [where ncap.service goes @<:@PREFIX/lib/systemd/system@:>@])],
    [AS_CASE([$withval], [yes|no], [AC_MSG_ERROR([--with-systemd-unit-dir needs a directory])])],
    [with_systemd_unit_dir='${prefix}/lib/systemd/system'])
AC_SUBST([systemdunitdir], [$with_systemd_unit_dir])

PKG_CHECK_MODULES([CHECK], [check], [have_check=yes], [have_check=no])
AM_CONDITIONAL([HAVE_CHECK], [test "$have_check" = yes])

AC_CONFIG_FILES([Makefile lib1451/lib1451.pc lib1451/adapters/lib1451-adapters.pc])
AC_OUTPUT
