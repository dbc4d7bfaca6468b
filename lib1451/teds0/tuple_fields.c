/* The fields of each kind of 1451.0 TEDS. */
#include "wire.h"

#include <string.h>

#define EXPECTED IEEE1451_TEDS0_TUPLE_EXPECTED
#define REPEATS IEEE1451_TEDS0_TUPLE_REPEATS
#define MEMBER IEEE1451_TEDS0_TUPLE_MEMBER
#define NEEDED_MEMBER (EXPECTED | MEMBER)

#define MEANING(type, name, form, flags, means)                                                    \
    {                                                                                              \
        name, type, IEEE1451_TEDS0_FORM_##form, flags, IEEE1451_MEANS_##means, NULL                \
    }
#define FIELD(type, name, form, flags) MEANING(type, name, form, flags, PLAIN)
#define TIME(type, name, flags) MEANING(type, name, FLOAT, flags, SECONDS)
#define BLOCK(type, name, flags, ...)                                                              \
    {                                                                                              \
        name, type, IEEE1451_TEDS0_FORM_BLOCK, flags, IEEE1451_MEANS_PLAIN, (const char[])         \
        {                                                                                          \
            __VA_ARGS__, 0                                                                         \
        }                                                                                          \
    }

static const struct ieee1451_teds0_field meta[] = {
    FIELD(4, "UUID", BYTES, EXPECTED),
    TIME(10, "OHoldOff", EXPECTED),
    TIME(11, "SHoldOff", 0),
    TIME(12, "TestTime", EXPECTED),
    FIELD(13, "MaxChan", U16, EXPECTED),
    BLOCK(14, "CGroup", REPEATS, 20, 21),
    BLOCK(15, "VGroup", REPEATS, 20, 21),
    BLOCK(16, "GeoLoc", REPEATS, 24, 20, 21),
    BLOCK(17, "Proxies", REPEATS, 22, 23, 21),
    FIELD(20, "GrpType", U8, NEEDED_MEMBER),
    FIELD(21, "MemList", U16_ARRAY, NEEDED_MEMBER),
    FIELD(22, "ChanNum", U16, NEEDED_MEMBER),
    FIELD(23, "Organiz", U8, NEEDED_MEMBER),
    FIELD(24, "LocEnum", U8, NEEDED_MEMBER),
    {0},
};

static const struct ieee1451_teds0_field channel[] = {
    MEANING(10, "CalKey", U8, EXPECTED, CALIBRATION_KEY),
    MEANING(11, "ChanType", U8, EXPECTED, CHANNEL_TYPE),
    FIELD(12, "PhyUnits", UNITS, EXPECTED),
    MEANING(13, "LowLimit", FLOAT, EXPECTED, LEVEL),
    MEANING(14, "HiLimit", FLOAT, EXPECTED, LEVEL),
    MEANING(15, "OError", FLOAT, EXPECTED, DIFFERENCE),
    FIELD(16, "SelfTest", U8, EXPECTED),
    FIELD(17, "MRange", U8, 0),
    BLOCK(18, "Sample", EXPECTED, 40, 41, 42),
    BLOCK(19, "DataSet", 0, 43, 44, 45, 46, 47),
    TIME(20, "UpdateT", 0),
    TIME(21, "WSetupT", 0),
    TIME(22, "RSetupT", 0),
    TIME(23, "SPeriod", 0),
    TIME(24, "WarmUpT", 0),
    TIME(25, "RDelayT", 0),
    TIME(26, "TestTime", 0),
    FIELD(27, "TimeSrc", U8, 0),
    TIME(28, "InPropDl", 0),
    TIME(29, "OutPropD", 0),
    TIME(30, "TSError", 0),
    BLOCK(31, "Sampling", 0, 48, 49),
    FIELD(32, "DataXmit", U8, 0),
    FIELD(33, "Buffered", U8, 0),
    FIELD(34, "EndOfSet", U8, 0),
    FIELD(35, "EdgeRpt", U8, 0),
    FIELD(36, "ActHalt", U8, 0),
    FIELD(37, "Directon", BYTES, 0), /* a float in the standard's table, one byte in practice */
    FIELD(38, "DAngles", FLOAT_ARRAY, 0),
    FIELD(39, "ESOption", U8, 0),
    MEANING(40, "DatModel", U8, NEEDED_MEMBER, DATA_MODEL),
    MEANING(41, "ModLenth", U8, NEEDED_MEMBER, BYTES),
    FIELD(42, "SigBits", U16, NEEDED_MEMBER),
    FIELD(43, "Repeats", U16, NEEDED_MEMBER),
    MEANING(44, "SOrigin", FLOAT, MEMBER, SERIES_LEVEL),
    MEANING(45, "StepSize", FLOAT, MEMBER, SERIES_DIFFERENCE),
    FIELD(46, "SUnits", UNITS, MEMBER),
    FIELD(47, "PreTrigg", U16, MEMBER),
    FIELD(48, "SampMode", U8, NEEDED_MEMBER),
    FIELD(49, "SDefault", U8, MEMBER),
    {0},
};

/* All UNVERIFIED. */
static const struct ieee1451_teds0_field calibration[] = {
    FIELD(10, "LstCalDt", INSTANT, 0),
    FIELD(11, "CalInrvl", DURATION, 0),
    BLOCK(12, "SIConvrt", 0, 30, 31),
    FIELD(13, "LowLimit", FLOAT, 0),
    FIELD(14, "HiLimit", FLOAT, 0),
    FIELD(15, "OError", FLOAT, 0),
    FIELD(16, "OConvert", U8, 0),
    FIELD(17, "IConvert", U8, 0),
    BLOCK(20, "LinOnly", 0, 41, 42, 51),
    BLOCK(21, "XdcrBlk", REPEATS, 40, 41, 42, 43, 44, 45),
    BLOCK(22, "CoefBlk", REPEATS, 50, 51),
    FIELD(30, "SISlope", FLOAT, NEEDED_MEMBER),
    FIELD(31, "Intrcpt", FLOAT, NEEDED_MEMBER),
    FIELD(40, "Element", U16, NEEDED_MEMBER),
    FIELD(41, "ChanNum", U16, MEMBER),
    FIELD(42, "ChanKey", U8, MEMBER),
    FIELD(43, "Degree", U8, NEEDED_MEMBER),
    BLOCK(44, "STable", NEEDED_MEMBER, 46, 47),
    FIELD(45, "OTable", FLOAT_ARRAY, NEEDED_MEMBER),
    FIELD(46, "LoBndry", FLOAT_ARRAY, NEEDED_MEMBER),
    FIELD(47, "HiBndry", FLOAT, NEEDED_MEMBER),
    FIELD(50, "CellNum", U16, NEEDED_MEMBER),
    FIELD(51, "CoefSet", FLOAT_ARRAY, NEEDED_MEMBER),
    {0},
};

static const struct ieee1451_teds0_field name[] = {
    FIELD(4, "Format", U8, 0),
    FIELD(5, "TCName", TEXT, 0),
    FIELD(10, "Format10", U8, 0),
    {0},
};

/* Those of 1451.5. */
static const struct ieee1451_teds0_field radio[] = {
    FIELD(10, "Radio", U8, 0),     MEANING(11, "MaxBPS", U32, 0, BIT_RATE),
    FIELD(12, "MaxCDev", U16, 0),  FIELD(13, "MaxRDev", U16, 0),
    FIELD(14, "Encrypt", U16, 0),  FIELD(15, "Authent", U8, 0),
    FIELD(16, "MinKeyL", U16, 0),  FIELD(17, "MaxKeyL", U16, 0),
    FIELD(18, "MaxSDU", U16, 0),   FIELD(19, "MinALat", U32, 0),
    FIELD(20, "MinTLat", U32, 0),  FIELD(21, "MaxXact", U8, 0),
    FIELD(22, "Battery", U8, 0),   FIELD(23, "RadioVer", U16, 0),
    FIELD(24, "MaxRetry", U16, 0), {0},
};

static const struct ieee1451_teds0_field text[] = {
    FIELD(10, "NumLang", U8, 0),
    BLOCK(11, "DirBlock", REPEATS, 20, 21, 22, 23),
    FIELD(12, "SubSum", U16, 0),
    FIELD(20, "LangCode", TEXT, NEEDED_MEMBER),
    FIELD(21, "Offset", U32, NEEDED_MEMBER),
    MEANING(22, "Length", U32, NEEDED_MEMBER, BYTES),
    FIELD(23, "Compress", U8, MEMBER),
    {0},
};

static const struct ieee1451_teds0_field end_user[] = {
    FIELD(10, "EndUserData", TEXT, 0),
    {0},
};

static const struct kind {
    const char *name;
    const struct ieee1451_teds0_field *fields;
} kinds[] = {
    [IEEE1451_TEDS0_META] = {"meta", meta},
    [IEEE1451_TEDS0_META_ID] = {"meta-id", text},
    [IEEE1451_TEDS0_CHANNEL] = {"channel", channel},
    [IEEE1451_TEDS0_CHANNEL_ID] = {"channel-id", text},
    [IEEE1451_TEDS0_CALIBRATION] = {"calibration", calibration},
    [IEEE1451_TEDS0_CALIBRATION_ID] = {"calibration-id", text},
    [IEEE1451_TEDS0_END_USER] = {"end-user", end_user},
    [IEEE1451_TEDS0_FREQUENCY_RESPONSE] = {"frequency-response", NULL},
    [IEEE1451_TEDS0_TRANSFER_FUNCTION] = {"transfer-function", NULL},
    [IEEE1451_TEDS0_COMMANDS] = {"commands", text},
    [IEEE1451_TEDS0_LOCATION] = {"location", text},
    [IEEE1451_TEDS0_NAME] = {"name", name},
    [IEEE1451_TEDS0_PHY] = {"phy", radio},
    [IEEE1451_TEDS0_GEOGRAPHY] = {"geography", text},
    [IEEE1451_TEDS0_UNITS_EXTENSION] = {"units-extension", text},
    [IEEE1451_TEDS0_SECURITY] = {"security", NULL},
    [IEEE1451_TEDS0_TIME_SYNC] = {"time-sync", NULL},
};

static const struct kind *kind_of(uint8_t access_code)
{
    return &kinds[access_code < sizeof kinds / sizeof kinds[0] ? access_code : 0];
}

const char *ieee1451_teds0_kind_name(uint8_t access_code)
{
    return kind_of(access_code)->name;
}

bool lib1451_teds0_is_text(uint8_t access_code)
{
    return kind_of(access_code)->fields == text;
}

const struct ieee1451_teds0_field *ieee1451_teds0_field_find(const struct ieee1451_teds0_id *id,
                                                             uint8_t type)
{
    const struct ieee1451_teds0_field *field = kind_of(id->access_code)->fields;

    /* Each physical standard has a PHY TEDS of its own. Radios also call themselves family 0. */
    if (field == NULL || (field == radio && id->family != 0 && id->family != 5)) {
        return NULL;
    }
    while (field->name != NULL && field->type != type) {
        field++;
    }
    return field->name != NULL ? field : NULL;
}

bool ieee1451_teds0_belongs(const struct ieee1451_teds0_field *field,
                            const struct ieee1451_teds0_field *block)
{
    if (block == NULL) {
        return (field->flags & MEMBER) == 0;
    }
    return block->members != NULL && strchr(block->members, field->type) != NULL;
}
