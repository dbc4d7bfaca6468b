/* The four data models. */
#include <lib1451/correction.h>

#include <float.h>
#include <math.h>

/* IEEE 754 double, taken apart by hand because the target's own double may be narrower. */
enum {
    DOUBLE_SIZE = 8,
    DOUBLE_FRACTION_BITS = 52,
    DOUBLE_BIAS = 1023,
    DOUBLE_NOT_FINITE = 0x7FF
};

#define DOUBLE_HIDDEN_BIT ((uint64_t)1 << DOUBLE_FRACTION_BITS)

bool ieee1451_data_is_valid(const struct ieee1451_data_format *format)
{
    switch (format->model) {
    case IEEE1451_MODEL_SINGLE:
        return format->length == sizeof(float);
    case IEEE1451_MODEL_DOUBLE:
        return format->length == DOUBLE_SIZE;
    case IEEE1451_MODEL_INTEGER:
    case IEEE1451_MODEL_FRACTION:
        return format->bits > 0 && format->bits <= 8U * format->length &&
               format->bits < DBL_MAX_EXP;
    default:
        return false;
    }
}

size_t ieee1451_data_size(const struct ieee1451_data_format *format)
{
    uint32_t size = ((uint32_t)format->repetitions + 1) * format->length;

    return (size_t)size == size ? (size_t)size : SIZE_MAX;
}

static double decode_double(const uint8_t *bytes)
{
    uint64_t bits = 0;
    double magnitude;

    for (size_t i = 0; i < DOUBLE_SIZE; i++) {
        bits = bits << 8 | bytes[i];
    }
    int exponent = (int)(bits >> DOUBLE_FRACTION_BITS & DOUBLE_NOT_FINITE);
    uint64_t fraction = bits & (DOUBLE_HIDDEN_BIT - 1);
    if (exponent == DOUBLE_NOT_FINITE) {
        magnitude = fraction == 0 ? INFINITY : NAN;
    } else if (exponent == 0) {
        magnitude = ldexp((double)fraction, 1 - DOUBLE_BIAS - DOUBLE_FRACTION_BITS);
    } else {
        magnitude = ldexp((double)(fraction | DOUBLE_HIDDEN_BIT),
                          exponent - DOUBLE_BIAS - DOUBLE_FRACTION_BITS);
    }
    return bytes[0] >= 0x80 ? -magnitude : magnitude;
}

static void encode_double(double value, uint8_t *bytes)
{
    int exponent;

    (void)frexp(value, &exponent);
    if (value == 0 || exponent < 2 - DOUBLE_BIAS) {
        exponent = 2 - DOUBLE_BIAS;
    }
    /* The hidden bit, where there is one, carries into the exponent. */
    uint64_t bits = (uint64_t)ldexp(fabs(value), DOUBLE_FRACTION_BITS + 1 - exponent);
    bits += (uint64_t)(exponent + DOUBLE_BIAS - 2) << DOUBLE_FRACTION_BITS;
    for (size_t i = DOUBLE_SIZE; i > 0; i--, bits >>= 8) {
        bytes[i - 1] = (uint8_t)bits;
    }
    if (signbit(value)) {
        bytes[0] |= 0x80;
    }
}

static double decode_integer(const struct ieee1451_data_format *format, const uint8_t *bytes)
{
    unsigned unused = 8U * format->length - format->bits;
    size_t first = unused / 8;
    double value = bytes[first] & 0xFFU >> unused % 8;

    for (size_t i = first + 1; i < format->length; i++) {
        value = value * 256 + bytes[i];
    }
    return value;
}

static double decode_fraction(const struct ieee1451_data_format *format, const uint8_t *bytes)
{
    size_t last = (format->bits - 1U) / 8;
    double value = bytes[last] & 0xFFU << (8 * (last + 1) - format->bits);

    while (last > 0) {
        value = value / 256 + bytes[--last];
    }
    return value / 128;
}

double ieee1451_data_decode(const struct ieee1451_data_format *format, const uint8_t *bytes)
{
    switch (format->model) {
    case IEEE1451_MODEL_SINGLE:
        return ieee1451_float_get(bytes, 0);
    case IEEE1451_MODEL_DOUBLE:
        return decode_double(bytes);
    case IEEE1451_MODEL_FRACTION:
        return decode_fraction(format, bytes);
    default:
        return decode_integer(format, bytes);
    }
}

struct ieee1451_data_span ieee1451_data_span_of(const struct ieee1451_data_format *format)
{
    if (format->model == IEEE1451_MODEL_SINGLE) {
        return (struct ieee1451_data_span){-FLT_MAX, FLT_MAX, 0};
    }
    if (format->model == IEEE1451_MODEL_DOUBLE) {
        return (struct ieee1451_data_span){-DBL_MAX, DBL_MAX, 0};
    }
    double step = format->model == IEEE1451_MODEL_FRACTION ? ldexp(1, 1 - (int)format->bits) : 1;
    double limit = ldexp(step, (int)format->bits);
    /* With more bits than a double has, one step below the limit would round back up to it. */
    double gap = fmax(step, limit * (DBL_EPSILON / 2));
    return (struct ieee1451_data_span){0, limit - gap, step};
}

static enum ieee1451_error encode_code(const struct ieee1451_data_format *format, double raw,
                                       uint8_t *bytes)
{
    bool is_fraction = format->model == IEEE1451_MODEL_FRACTION;
    int bits = (int)format->bits;
    double code = round(is_fraction ? ldexp(raw, bits - 1) : raw);

    if (code < 0 || code >= ldexp(1, bits)) {
        return IEEE1451_ERROR_RANGE;
    }
    if (format->length <= sizeof(uint32_t)) {
        uint32_t word = (uint32_t)code << (is_fraction ? 8 * format->length - bits : 0);
        for (size_t i = format->length; i > 0; i--, word >>= 8) {
            bytes[i - 1] = (uint8_t)word;
        }
        return IEEE1451_OK;
    }
    /* How far the code's lowest bit lies above that of the byte in hand. */
    int shift = is_fraction ? 8 * format->length - bits : 0;
    for (size_t i = format->length; i > 0; i--, shift -= 8) {
        double scaled = shift >= 8 ? 0 : ldexp(code, shift);
        bytes[i - 1] = (uint8_t)(isfinite(scaled) ? fmod(scaled, 256) : 0);
    }
    return IEEE1451_OK;
}

enum ieee1451_error ieee1451_data_encode(const struct ieee1451_data_format *format, double raw,
                                         uint8_t *bytes)
{
    if (!isfinite(raw) || (format->model == IEEE1451_MODEL_SINGLE && fabs(raw) > FLT_MAX)) {
        return IEEE1451_ERROR_RANGE;
    }
    switch (format->model) {
    case IEEE1451_MODEL_SINGLE:
        ieee1451_float_put(bytes, 0, (float)raw);
        return IEEE1451_OK;
    case IEEE1451_MODEL_DOUBLE:
        encode_double(raw, bytes);
        return IEEE1451_OK;
    default:
        return encode_code(format, raw, bytes);
    }
}
