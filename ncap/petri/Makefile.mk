ncap_libncap_a_SOURCES += \
	ncap/petri/controller.c ncap/petri/controller.h \
	ncap/petri/element.c \
	ncap/petri/extension.c \
	ncap/petri/net.c ncap/petri/net.h \
	ncap/petri/nets.c ncap/petri/nets.h \
	ncap/petri/pnml.c ncap/petri/pnml.h \
	ncap/petri/report.c ncap/petri/report.h \
	ncap/petri/routes.c \
	ncap/petri/step.c \
	ncap/petri/store.c ncap/petri/store.h
