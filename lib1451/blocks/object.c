/* The tree of objects. */
#include "private.h"

void ieee1451_object_init(struct ieee1451_object *object, const struct ieee1451_class *type,
                          const char *name)
{
    *object = (struct ieee1451_object){.type = type};
    if (name != NULL) {
        object->name = ieee1451_argument_text(name).as.bytes;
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

    *(owner->last_owned != NULL ? &owner->last_owned->next : &owner->first_owned) = object;
    owner->last_owned = object;
    object->owner = owner;
    object->next = NULL;
    change_cookie(owner);
    for (struct ieee1451_object *at = object; at && ncap; at = ieee1451_object_walk(object, at)) {
        at->id = ++ncap->last_id;
    }
    if (ncap != NULL) {
        ncap->tree_grew = true;
        lib1451_spread_demand(object);
    }
}

void ieee1451_object_deregister(struct ieee1451_object *object)
{
    struct ieee1451_ncap *ncap = ieee1451_ncap_of(object);

    if (object->owner == NULL) {
        return;
    }
    for (struct ieee1451_object *at = object; at && ncap; at = ieee1451_object_walk(object, at)) {
        if (ieee1451_object_is(at, &ieee1451_subscriber_port_class)) {
            ieee1451_unsubscribe(&((struct ieee1451_subscriber_port *)at)->subscriber);
        }
        lib1451_unbind_subscribers(at);
        lib1451_rouse_sleepers(ncap, at);
    }
    struct ieee1451_object **place = &object->owner->first_owned;
    struct ieee1451_object *before = NULL;
    while (*place != object) {
        before = *place;
        place = &before->next;
    }
    *place = object->next;
    if (object->next == NULL) {
        object->owner->last_owned = before;
    }
    change_cookie(object->owner);
    object->owner = NULL;
    object->next = NULL;
}
