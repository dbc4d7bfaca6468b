ncap_libncap_a_SOURCES += \
	ncap/journal/alarms.c \
	ncap/journal/commit.c \
	ncap/journal/disk.c ncap/journal/disk.h \
	ncap/journal/journal.c ncap/journal/journal.h \
	ncap/journal/records.c ncap/journal/records.h \
	ncap/journal/routes.c \
	ncap/journal/state.h
