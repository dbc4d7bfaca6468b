#include <lib1451/object.h>

#include <string.h>

struct ieee1451_argument ieee1451_argument_boolean(bool value)
{
    return (struct ieee1451_argument){IEEE1451_TYPE_BOOLEAN, {.boolean = value}};
}

struct ieee1451_argument ieee1451_argument_integer(int64_t value)
{
    return (struct ieee1451_argument){IEEE1451_TYPE_INTEGER, {.integer = value}};
}

struct ieee1451_argument ieee1451_argument_number(double value)
{
    return (struct ieee1451_argument){IEEE1451_TYPE_NUMBER, {.number = value}};
}

struct ieee1451_argument ieee1451_argument_numbers(const double *values, size_t count)
{
    return (struct ieee1451_argument){IEEE1451_TYPE_NUMBERS, {.numbers = {values, count}}};
}

struct ieee1451_argument ieee1451_argument_text(const char *text)
{
    struct ieee1451_bytes bytes = {(const uint8_t *)text, strlen(text)};

    return (struct ieee1451_argument){IEEE1451_TYPE_TEXT, {.bytes = bytes}};
}

struct ieee1451_argument ieee1451_argument_octets(const uint8_t *bytes, size_t size)
{
    return (struct ieee1451_argument){IEEE1451_TYPE_OCTETS, {.bytes = {bytes, size}}};
}

struct ieee1451_argument ieee1451_argument_sample(const struct ieee1451_sample *sample)
{
    return (struct ieee1451_argument){IEEE1451_TYPE_SAMPLE, {.sample = sample}};
}
