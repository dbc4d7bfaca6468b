ncap_libncap_a_SOURCES += \
	ncap/plant/join.c \
	ncap/plant/members.h \
	ncap/plant/plant.c ncap/plant/plant.h \
	ncap/plant/time.c \
	ncap/plant/wire.c ncap/plant/wire.h
