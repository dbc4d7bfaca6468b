/* The error codes of IEEE 1451.0-2007. They are from one implementation, and so UNVERIFIED. */
#ifndef NCAP_DOT0_CODES_H
#define NCAP_DOT0_CODES_H

#include <lib1451/base.h>

enum dot0_code {
    DOT0_OK = 0,
    DOT0_UNKNOWN_DESTINATION = 2,
    DOT0_TIMEOUT = 3,
    DOT0_NETWORK_FAILURE = 4,
    DOT0_CORRUPTION = 5,
    DOT0_MEMORY = 6,
    DOT0_UNKNOWN_MODULE = 10,
    DOT0_UNKNOWN_MESSAGE = 11,
    DOT0_ILLEGAL_MODE = 13,
    DOT0_LOCKED = 14,
    DOT0_FATAL_TEDS = 15,
    DOT0_NON_FATAL_TEDS = 16,
    DOT0_NETWORK_RESOURCES = 19
};

enum dot0_code dot0_code_for(enum ieee1451_error error);

#endif
