#include "ncap/api/json.h"

#include "support/clock.h"
#include "support/number.h"
#include "support/text.h"
#include "teds/show/familiar.h"

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>

json_t *json_text(struct ieee1451_bytes text)
{
    struct buffer valid = {0};

    text_as_utf8(&valid, text.data, text.size);
    json_t *value = text.size > 0 ? json_stringn(valid.data, valid.size) : json_null();
    buffer_free(&valid);
    return value;
}

json_t *json_from_buffer(struct buffer *text)
{
    json_t *value = json_text(buffer_bytes(text));

    buffer_free(text);
    return value;
}

json_t *json_hex(struct ieee1451_bytes bytes)
{
    struct buffer digits = {0};

    number_add_hex(&digits, bytes);
    json_t *value = json_string(buffer_text(&digits));
    buffer_free(&digits);
    return value;
}

json_t *json_finite(double number)
{
    return isfinite(number) ? json_real(number) : json_null();
}

json_t *json_time(int64_t wall_ns)
{
    struct buffer text = {0};

    clock_format(&text, wall_ns);
    return json_from_buffer(&text);
}

json_t *json_tag(const struct ieee1451_object *object)
{
    char tag[IEEE1451_TAG_SIZE];

    if (object == NULL) {
        return json_null();
    }
    size_t length = ieee1451_object_tag(object, tag);
    return length > 0 ? json_text(ieee1451_argument_text(tag).as.bytes) : json_string("");
}

json_t *json_unit(const struct ieee1451_units *units)
{
    char symbol[IEEE1451_UNITS_SYMBOL_SIZE];

    return ieee1451_units_symbol(units, symbol) ? json_string(symbol) : json_null();
}

json_t *json_display(const struct ieee1451_units *units, double lower, double upper)
{
    struct familiar_unit unit = familiar_unit_for(units, lower, upper);

    return json_pack("{ss sf sf}", "unit", unit.symbol, "scale", unit.scale, "offset", unit.offset);
}

static int add_piece(const char *text, size_t size, void *out)
{
    buffer_add(out, text, size);
    return 0;
}

void json_write(struct buffer *out, const json_t *value)
{
    json_dump_callback(value, add_piece, out, JSON_ENCODE_ANY);
}

void json_write_rounded(struct buffer *out, const json_t *value)
{
    json_dump_callback(value, add_piece, out, JSON_ENCODE_ANY | JSON_REAL_PRECISION(DBL_DIG));
}

bool json_read_hex(const json_t *value, struct buffer *bytes)
{
    const char *text = json_string_value(value);

    while (text != NULL && *text != '\0') {
        if (*text == ' ') {
            text++;
            continue;
        }
        if (!isxdigit((unsigned char)text[0]) || !isxdigit((unsigned char)text[1])) {
            return false;
        }
        const char pair[] = {text[0], text[1], '\0'};
        buffer_add_byte(bytes, (int)strtol(pair, NULL, 16));
        text += 2;
    }
    return text != NULL;
}
