ncap_libncap_a_SOURCES += \
	ncap/expression/evaluate.c \
	ncap/expression/expression.h \
	ncap/expression/memory.c \
	ncap/expression/node.h \
	ncap/expression/operations.c \
	ncap/expression/parse.c \
	ncap/expression/units.c
