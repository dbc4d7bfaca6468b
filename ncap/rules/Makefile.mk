ncap_libncap_a_SOURCES += \
	ncap/rules/block.c \
	ncap/rules/ports.c \
	ncap/rules/read.c \
	ncap/rules/rules.h \
	ncap/rules/scan.c \
	ncap/rules/symbols.c
