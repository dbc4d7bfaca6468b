#include "ncap/client/excerpt.h"

#include <ctype.h>
#include <jansson.h>
#include <string.h>

static void skip(struct ieee1451_bytes *rest, size_t size)
{
    rest->data += size;
    rest->size -= size;
}

static void skip_space(struct ieee1451_bytes *rest)
{
    while (rest->size > 0 && isspace(rest->data[0])) {
        skip(rest, 1);
    }
}

/* One bracket, comma or colon comes before each item, key and value. */
struct ieee1451_bytes excerpt_next(struct ieee1451_bytes *rest)
{
    const size_t flags =
        JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK | JSON_DECODE_INT_AS_REAL | JSON_ALLOW_NUL;
    json_error_t end;

    skip_space(rest);
    if (rest->size == 0) {
        return *rest;
    }
    skip(rest, 1);
    skip_space(rest);
    json_t *value = json_loadb((const char *)rest->data, rest->size, flags, &end);
    struct ieee1451_bytes item = {rest->data, value != NULL ? (size_t)end.position : 0};
    json_decref(value);
    skip(rest, item.size);
    return item;
}

struct ieee1451_bytes excerpt_member(struct ieee1451_bytes object, const char *name)
{
    size_t length = strlen(name);

    for (;;) {
        struct ieee1451_bytes key = excerpt_next(&object);
        struct ieee1451_bytes value = excerpt_next(&object);
        if (value.size == 0 ||
            (key.size == length + 2 && memcmp(key.data + 1, name, length) == 0)) {
            return value;
        }
    }
}
