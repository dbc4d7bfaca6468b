/* The tree of objects. */
#include <lib1451/blocks.h>

#include <limits.h>
#include <string.h>

void ieee1451_object_init(struct ieee1451_object *object, const struct ieee1451_class *type,
                          const char *name)
{
    *object = (struct ieee1451_object){.type = type};
    if (name != NULL) {
        object->name = ieee1451_text(name).as.bytes;
    }
}

bool ieee1451_object_is(const struct ieee1451_object *object, const struct ieee1451_class *type)
{
    const struct ieee1451_class *own = object->type;

    while (own != NULL && own != type) {
        own = own->parent;
    }
    return own != NULL;
}

struct ieee1451_object *ieee1451_object_walk(const struct ieee1451_object *root,
                                             const struct ieee1451_object *object)
{
    if (object->first_owned != NULL) {
        return object->first_owned;
    }
    while (object != root && object->next == NULL) {
        object = object->owner;
    }
    return object == root ? NULL : object->next;
}

static void change_cookie(struct ieee1451_object *owner)
{
    if (ieee1451_object_is(owner, &ieee1451_block_class)) {
        ((struct ieee1451_block *)owner)->cookie++;
    }
}

void ieee1451_object_register(struct ieee1451_object *owner, struct ieee1451_object *object)
{
    struct ieee1451_ncap *ncap = ieee1451_ncap_of(owner);
    struct ieee1451_object **end = &owner->first_owned;

    while (*end != NULL) {
        end = &(*end)->next;
    }
    *end = object;
    object->owner = owner;
    object->next = NULL;
    change_cookie(owner);
    for (struct ieee1451_object *at = object; at && ncap; at = ieee1451_object_walk(object, at)) {
        at->id = ++ncap->last_id;
    }
}

void ieee1451_object_deregister(struct ieee1451_object *object)
{
    if (object->owner == NULL) {
        return;
    }
    struct ieee1451_object **place = &object->owner->first_owned;
    while (*place != object) {
        place = &(*place)->next;
    }
    *place = object->next;
    change_cookie(object->owner);
    object->owner = NULL;
    object->next = NULL;
}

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
