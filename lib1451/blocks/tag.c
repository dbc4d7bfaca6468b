/* From tags to objects, and back. */
#include "private.h"

#include <limits.h>
#include <string.h>

#define MOST_DIGITS 10

/* False unless it is all digits. A number too large for any object comes out as 0. */
static bool read_number(const char *word, size_t length, unsigned *number)
{
    bool too_large = false;

    *number = 0;
    for (size_t i = 0; i < length; i++) {
        if (word[i] < '0' || word[i] > '9') {
            return false;
        }
        too_large = too_large || *number > UINT_MAX / 10 - 1;
        *number = too_large ? 0 : *number * 10 + (unsigned)(word[i] - '0');
    }
    return true;
}

struct ieee1451_object *ieee1451_object_owned(const struct ieee1451_object *owner, const char *word,
                                              size_t length)
{
    struct ieee1451_object *found = NULL;
    unsigned number = 0;
    bool by_number = read_number(word, length, &number);

    for (struct ieee1451_object *at = owner->first_owned; at != NULL; at = at->next) {
        if (by_number && number != 0 && at->number == number) {
            return at;
        }
        if (!by_number && at->name.size == length && memcmp(at->name.data, word, length) == 0) {
            if (found != NULL) {
                return NULL;
            }
            found = at;
        }
    }
    return found;
}

struct ieee1451_object *ieee1451_ncap_find(struct ieee1451_ncap *ncap, const char *tag)
{
    struct ieee1451_object *object = &ncap->block.object;

    while (object != NULL && *tag != '\0') {
        struct ieee1451_block *block = (struct ieee1451_block *)object;
        if (ieee1451_object_is(object, &ieee1451_block_class) && block->lookup != NULL) {
            return block->lookup(block, tag);
        }
        /* A channel's name may itself hold slashes. */
        struct ieee1451_object *whole = ieee1451_object_owned(object, tag, strlen(tag));
        size_t length = strcspn(tag, "/");
        if (whole != NULL || tag[length] == '\0') {
            return whole;
        }
        object = ieee1451_object_owned(object, tag, length);
        tag += length + 1;
    }
    return object;
}

size_t lib1451_write_digits(char *out, uint32_t number)
{
    size_t count = 1;

    for (uint32_t rest = number; rest >= 10; rest /= 10) {
        count++;
    }
    for (size_t place = count; place > 0; place--, number /= 10) {
        out[place - 1] = (char)('0' + number % 10);
    }
    return count;
}

/* A name that JSON, a URL or a terminal would not carry unchanged is no way to an object. */
static bool name_serves(const struct ieee1451_object *object)
{
    for (size_t i = 0; i < object->name.size; i++) {
        if (object->name.data[i] < ' ' || object->name.data[i] > '~') {
            return false;
        }
    }
    return ieee1451_object_owned(object->owner, (const char *)object->name.data,
                                 object->name.size) == object;
}

size_t ieee1451_object_tag(const struct ieee1451_object *object, char tag[IEEE1451_TAG_SIZE])
{
    /* Built from the end. A numbered object leaves half of the room to its owners. */
    size_t start = IEEE1451_TAG_SIZE - 1;

    tag[start] = '\0';
    for (; object->owner != NULL; object = object->owner) {
        char digits[MOST_DIGITS];
        struct ieee1451_bytes word = object->name;
        if (object->number != 0 && (word.size > start / 2 || !name_serves(object))) {
            word.data = (const uint8_t *)digits;
            word.size = lib1451_write_digits(digits, object->number);
        }
        if (word.size == 0 || word.size >= start) {
            break;
        }
        start -= word.size;
        memcpy(tag + start, word.data, word.size);
        if (object->owner->owner != NULL) {
            tag[--start] = '/';
        }
    }
    memmove(tag, tag + start, IEEE1451_TAG_SIZE - start);
    return IEEE1451_TAG_SIZE - 1 - start;
}

enum ieee1451_error lib1451_return_tag(struct ieee1451_call *call,
                                       const struct ieee1451_object *object)
{
    if (call->scratch_size < IEEE1451_TAG_SIZE) {
        return IEEE1451_ERROR_NO_SPACE;
    }
    ieee1451_object_tag(object, (char *)call->scratch);
    return ieee1451_call_return(call, ieee1451_argument_text((const char *)call->scratch));
}
