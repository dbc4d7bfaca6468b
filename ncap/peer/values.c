#include "ncap/peer/values.h"

#include "ncap/api/json.h"
#include "ncap/client/client.h"
#include "support/clock.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define WHOLE_LIMIT 0x1p53
#define LAST_SECOND (INT64_MAX / SECOND_NS - 1)

/* null stands for a number that is not finite. */
static bool read_number(const json_t *json, double *number)
{
    *number = json_is_number(json) ? json_number_value(json) : (double)NAN;
    return json_is_number(json) || json_is_null(json);
}

/* A list, or one number. */
static bool read_numbers(struct value *value, const json_t *json)
{
    size_t count = json_is_array(json) ? json_array_size(json) : 1;
    double *numbers = buffer_extend(&value->storage, count * sizeof *numbers);
    bool sound = true;

    for (size_t i = 0; i < count && sound; i++) {
        sound = read_number(json_is_array(json) ? json_array_get(json, i) : json, &numbers[i]);
    }
    value->argument = ieee1451_argument_numbers(numbers, count);
    return sound;
}

static bool read_time(const char *text, int64_t *time_ns)
{
    struct tm parts = {0};
    const char *rest = strptime(text, "%Y-%m-%dT%H:%M:%S.", &parts);
    int64_t seconds = timegm(&parts);

    if (rest == NULL || strspn(rest, "0123456789") != 6 || llabs(seconds) > LAST_SECOND) {
        return false;
    }
    *time_ns = seconds * SECOND_NS + 1000 * strtoll(rest, NULL, 10);
    return true;
}

static enum ieee1451_quality read_quality(const char *name)
{
    enum ieee1451_quality quality = IEEE1451_QUALITY_GOOD;

    while (quality != IEEE1451_QUALITY_BAD && strcmp(name, ieee1451_quality_name(quality)) != 0) {
        quality++;
    }
    return quality;
}

static bool read_sample(struct value *value, const json_t *json)
{
    struct ieee1451_sample *sample = &value->sample;
    const json_t *numbers = json_object_get(json, "value");
    double sequence = member_number(json, "seq");

    if (!read_numbers(value, numbers) || !(sequence >= 0 && sequence <= WHOLE_LIMIT) ||
        !read_time(member_text(json, "time"), &sample->time_ns)) {
        return false;
    }
    sample->sequence = (uint64_t)sequence;
    sample->quality = read_quality(member_text(json, "quality"));
    bool is_event = json_is_null(numbers) && sample->quality != IEEE1451_QUALITY_BAD;
    sample->values = value->argument.as.numbers.data;
    sample->count = is_event ? 0 : value->argument.as.numbers.count;
    value->argument = ieee1451_argument_sample(sample);
    return true;
}

bool value_read(struct value *value, enum ieee1451_type type, const json_t *json)
{
    struct ieee1451_argument *argument = &value->argument;
    bool sound = false;

    argument->type = type;
    switch (type) {
    case IEEE1451_TYPE_BOOLEAN:
        argument->as.boolean = json_is_true(json);
        return json_is_boolean(json);
    case IEEE1451_TYPE_INTEGER:
        sound = json_is_number(json) && fabs(json_number_value(json)) < WHOLE_LIMIT;
        argument->as.integer = sound ? (int64_t)json_number_value(json) : 0;
        return sound;
    case IEEE1451_TYPE_NUMBER:
        return read_number(json, &argument->as.number);
    case IEEE1451_TYPE_NUMBERS:
        return read_numbers(value, json);
    case IEEE1451_TYPE_TEXT:
        argument->as.bytes.data =
            (const uint8_t *)(json_is_string(json) ? json_string_value(json) : "");
        argument->as.bytes.size = json_string_length(json);
        return json_is_string(json) || json_is_null(json);
    case IEEE1451_TYPE_OCTETS:
        sound = json_read_hex(json, &value->storage);
        argument->as.bytes = buffer_bytes(&value->storage);
        return sound;
    case IEEE1451_TYPE_SAMPLE:
        return read_sample(value, json);
    }
    return false;
}

void value_free(struct value *value)
{
    buffer_free(&value->storage);
}

static json_t *numbers_json(struct ieee1451_numbers numbers)
{
    json_t *list = json_array();

    for (size_t i = 0; i < numbers.count; i++) {
        json_array_append_new(list, json_finite(numbers.data[i]));
    }
    return list;
}

json_t *value_json(const struct ieee1451_argument *argument)
{
    switch (argument->type) {
    case IEEE1451_TYPE_BOOLEAN:
        return json_boolean(argument->as.boolean);
    case IEEE1451_TYPE_INTEGER:
        return json_integer(argument->as.integer);
    case IEEE1451_TYPE_NUMBER:
        return json_real(argument->as.number);
    case IEEE1451_TYPE_NUMBERS:
        return numbers_json(argument->as.numbers);
    case IEEE1451_TYPE_TEXT:
        return json_stringn((const char *)argument->as.bytes.data, argument->as.bytes.size);
    case IEEE1451_TYPE_OCTETS:
        return json_hex(argument->as.bytes);
    default:
        return NULL;
    }
}
