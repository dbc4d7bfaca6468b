#include <lib1451/teds4.h>

static const char *const texts[] = {
    [IEEE1451_TEDS4_OK] = "no error",
    [IEEE1451_TEDS4_TRUNCATED] = "the data ends too soon",
    [IEEE1451_TEDS4_UNKNOWN_TEMPLATE] = "the template's layout is not known",
    [IEEE1451_TEDS4_MAKERS_TEMPLATE] = "the template is a manufacturer's own",
    [IEEE1451_TEDS4_UNKNOWN_CASE] = "a selector chooses a case that its template lacks",
    [IEEE1451_TEDS4_OUT_OF_RANGE] = "a code is too large for its field",
    [IEEE1451_TEDS4_STOPPED] = "stopped by the caller",
    [IEEE1451_TEDS4_DOES_NOT_FIT] = "the data does not fit the chip or buffer",
    [IEEE1451_TEDS4_BAD_CHECKSUM] = "a page's checksum is wrong",
    [IEEE1451_TEDS4_BAD_CONTAINER] = "the size or header does not suit the container",
    [IEEE1451_TEDS4_NO_REGISTER] =
        "the dump lacks the DS2430A's register, which holds the Basic TEDS",
    [IEEE1451_TEDS4_BLANK] = "the memory is blank",
    [IEEE1451_TEDS4_NO_MAPPING] = "no formula is known for this sensor's mapping",
    [IEEE1451_TEDS4_THERMOCOUPLE] =
        "a thermocouple needs reference tables and its cold junction's temperature",
    [IEEE1451_TEDS4_CALIBRATED] = "the TEDS has a calibration template, which is not applied",
    [IEEE1451_TEDS4_DISPUTED_SCALE] = "the scale of a field that is needed is disputed",
    [IEEE1451_TEDS4_UNSPECIFIED] = "a field that is needed is not specified",
    [IEEE1451_TEDS4_ZERO_SLOPE] = "a range's minimum equals its maximum",
    [IEEE1451_TEDS4_GAIN_UNKNOWN] = "the sensitivity is programmable, and its setting is not known",
    [IEEE1451_TEDS4_NO_SOLUTION] = "no physical value gives this reading",
};

const char *ieee1451_teds4_status_text(enum ieee1451_teds4_status status)
{
    return (size_t)status < sizeof texts / sizeof *texts ? texts[status] : "unknown status";
}
