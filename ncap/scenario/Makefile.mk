ncap_libncap_a_SOURCES += \
	ncap/scenario/line.c ncap/scenario/line.h \
	ncap/scenario/question.c ncap/scenario/question.h \
	ncap/scenario/read.c \
	ncap/scenario/scenario.c ncap/scenario/scenario.h \
	ncap/scenario/step.c \
	ncap/scenario/suite.c ncap/scenario/suite.h
