dnl Missing dependencies are gathered, so that one run of configure names them all.

dnl LIB1451_MISSING(what, Debian package)
AC_DEFUN([LIB1451_MISSING], [
missing="$missing
  $1 (Debian: $2)"
missing_packages="$missing_packages $2"])

dnl LIB1451_NEED(VARIABLE, pkg-config modules, Debian package)
AC_DEFUN([LIB1451_NEED], [PKG_CHECK_MODULES([$1], [$2], [], [LIB1451_MISSING([$2], [$3])])])

dnl LIB1451_FEATURE(option, Name, VARIABLE, pkg-config module, Debian package)
dnl Sets with_OPTION to yes or no. A feature is built if it can be, and needed if it was asked for.
AC_DEFUN([LIB1451_FEATURE], [
AS_CASE([$with_$1],
    [no], [],
    [yes], [LIB1451_NEED([$3], [$4], [$5])],
    [""], [PKG_CHECK_MODULES([$3], [$4], [with_$1=yes], [with_$1=no
        AC_MSG_WARN([building without $2, which needs $4 (Debian: $5)])])],
    [AC_MSG_ERROR([--with-$1 takes no value])])
AS_IF([test "$with_$1" = no], [FEATURES_LEFT_OUT="$FEATURES_LEFT_OUT $2"])
AC_SUBST([FEATURES_LEFT_OUT])])

AC_DEFUN([LIB1451_REPORT_MISSING], [
AS_IF([test -n "$missing"], [AC_MSG_ERROR([these are missing:$missing
On Debian: apt-get install$missing_packages
--disable-tools builds the libraries without teds and ncap, and needs only libftdi.
--disable-adapters builds the core library alone, and needs none of these.])])])

dnl LIB1451_DIRECTORY(option, variable, what goes there, default, the default as help shows it)
AC_DEFUN([LIB1451_DIRECTORY], [
AC_ARG_WITH([$1], [AS_HELP_STRING([--with-$1=DIR], [where $3 goes @<:@$5@:>@])],
    [AS_CASE([$withval], [yes|no|""], [AC_MSG_ERROR([--with-$1 needs a directory])])
    $2=$withval],
    [$2='$4'])
AC_SUBST([$2])])
