#include "ncap/dot0/codes.h"

enum dot0_code dot0_code_for(enum ieee1451_error error)
{
    switch (error) {
    case IEEE1451_OK:
        return DOT0_OK;
    case IEEE1451_ERROR_NOT_FOUND:
    case IEEE1451_ERROR_ABSENT:
        return DOT0_UNKNOWN_DESTINATION;
    case IEEE1451_ERROR_TIMEOUT:
        return DOT0_TIMEOUT;
    case IEEE1451_ERROR_LINK:
    case IEEE1451_ERROR_CANCELLED:
        return DOT0_NETWORK_FAILURE;
    case IEEE1451_ERROR_NO_SPACE:
        return DOT0_MEMORY;
    case IEEE1451_ERROR_UNSUPPORTED:
        return DOT0_UNKNOWN_MESSAGE;
    case IEEE1451_ERROR_OWNED:
        return DOT0_LOCKED;
    case IEEE1451_ERROR_LENGTH:
    case IEEE1451_ERROR_CHECKSUM:
    case IEEE1451_ERROR_MALFORMED:
    case IEEE1451_ERROR_VERIFY:
        return DOT0_FATAL_TEDS;
    case IEEE1451_ERROR_BUSY:
        return DOT0_NETWORK_RESOURCES;
    default:
        return DOT0_ILLEGAL_MODE;
    }
}
