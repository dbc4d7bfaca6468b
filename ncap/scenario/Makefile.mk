ncap_libncap_a_SOURCES += \
	ncap/scenario/line.c ncap/scenario/line.h \
	ncap/scenario/question.c ncap/scenario/question.h \
	ncap/scenario/read.c \
	ncap/scenario/scenario.c ncap/scenario/scenario.h \
	ncap/scenario/step.c \
	ncap/scenario/suite.c ncap/scenario/suite.h

ncap_libncap_a_SOURCES += \
	ncap/scenario/action.c \
	ncap/scenario/cue.c \
	ncap/scenario/expect.c \
	ncap/scenario/reading.c \
	ncap/scenario/request.c \
	ncap/scenario/result.h \
	ncap/scenario/run.c ncap/scenario/run.h

ncap_libncap_a_SOURCES += \
	ncap/scenario/html.c \
	ncap/scenario/junit.c \
	ncap/scenario/report.c ncap/scenario/report.h
