#include <lib1451/object.h>

#include <string.h>

struct ieee1451_argument ieee1451_boolean(bool value)
{
    return (struct ieee1451_argument){IEEE1451_BOOLEAN, {.boolean = value}};
}

struct ieee1451_argument ieee1451_integer(int64_t value)
{
    return (struct ieee1451_argument){IEEE1451_INTEGER, {.integer = value}};
}

struct ieee1451_argument ieee1451_number(double value)
{
    return (struct ieee1451_argument){IEEE1451_NUMBER, {.number = value}};
}

struct ieee1451_argument ieee1451_numbers(const double *values, size_t count)
{
    return (struct ieee1451_argument){IEEE1451_NUMBERS, {.numbers = {values, count}}};
}

struct ieee1451_argument ieee1451_text(const char *text)
{
    struct ieee1451_bytes bytes = {(const uint8_t *)text, strlen(text)};

    return (struct ieee1451_argument){IEEE1451_TEXT, {.bytes = bytes}};
}

struct ieee1451_argument ieee1451_octets(const uint8_t *bytes, size_t size)
{
    return (struct ieee1451_argument){IEEE1451_OCTETS, {.bytes = {bytes, size}}};
}

struct ieee1451_argument ieee1451_sample(const struct ieee1451_sample *sample)
{
    return (struct ieee1451_argument){IEEE1451_SAMPLE, {.sample = sample}};
}
