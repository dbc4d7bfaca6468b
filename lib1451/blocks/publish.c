/* Subscribers hang on the object that their tag names, so a publication meets only its own. */
#include "private.h"

#include <string.h>

static void link_at_end(struct ieee1451_subscriber **place, struct ieee1451_subscriber *subscriber)
{
    while (*place != NULL) {
        place = &(*place)->next;
    }
    subscriber->next = NULL;
    subscriber->place = place;
    *place = subscriber;
}

static void link_as_unbound(struct ieee1451_subscriber *subscriber)
{
    struct ieee1451_ncap *ncap = subscriber->ncap;

    link_at_end(ncap->unbound_end != NULL ? ncap->unbound_end : &ncap->unbound, subscriber);
    ncap->unbound_end = &subscriber->next;
}

static void unlink_subscriber(struct ieee1451_subscriber *subscriber)
{
    if (subscriber->ncap->unbound_end == &subscriber->next) {
        subscriber->ncap->unbound_end = subscriber->place;
    }
    for (struct ieee1451_delivery *at = subscriber->ncap->deliveries; at != NULL; at = at->outer) {
        if (at->next == subscriber) {
            at->next = subscriber->next;
        }
    }
    *subscriber->place = subscriber->next;
    if (subscriber->next != NULL) {
        subscriber->next->place = subscriber->place;
    }
}

void lib1451_spread_demand(struct ieee1451_object *root)
{
    for (struct ieee1451_object *at = root; at != NULL; at = ieee1451_object_walk(root, at)) {
        if (at->type->demand == NULL) {
            continue;
        }
        uint64_t inherited_ns = 0;
        for (const struct ieee1451_object *owner = at->owner; owner; owner = owner->owner) {
            inherited_ns = lib1451_shorter(inherited_ns, owner->period_ns);
        }
        at->type->demand(at, at->period_ns, inherited_ns);
    }
}

static void review_demand(struct ieee1451_object *object)
{
    uint64_t period_ns = 0;

    for (const struct ieee1451_subscriber *at = object->subscribers; at != NULL; at = at->next) {
        period_ns = lib1451_shorter(period_ns, at->period_ns);
    }
    if (period_ns != object->period_ns) {
        object->period_ns = period_ns;
        lib1451_spread_demand(object);
    }
}

static void tell(struct ieee1451_subscriber *subscriber, const struct ieee1451_object *source,
                 enum ieee1451_key key)
{
    struct ieee1451_ncap *ncap = subscriber->ncap;
    struct ieee1451_delivery delivery = {.outer = ncap->deliveries};
    const struct ieee1451_publication publication = {
        .key = (uint8_t)key,
        .source = source,
        .content = ieee1451_argument_boolean(key == IEEE1451_KEY_FOUND),
    };

    if (subscriber->receive == NULL) {
        return;
    }
    ncap->deliveries = &delivery;
    subscriber->receive(subscriber, &publication);
    ncap->deliveries = delivery.outer;
}

static void try_to_bind(struct ieee1451_subscriber *subscriber)
{
    struct ieee1451_object *source =
        ieee1451_ncap_find(subscriber->ncap, subscriber->tag != NULL ? subscriber->tag : "");

    if (source == NULL) {
        return;
    }
    unlink_subscriber(subscriber);
    link_at_end(&source->subscribers, subscriber);
    subscriber->source = source;
    review_demand(source);
    if (source->owner != NULL) {
        tell(subscriber, source, IEEE1451_KEY_FOUND);
    }
}

void ieee1451_subscribe(struct ieee1451_ncap *ncap, struct ieee1451_subscriber *subscriber)
{
    subscriber->ncap = ncap;
    subscriber->source = NULL;
    link_as_unbound(subscriber);
    try_to_bind(subscriber);
}

void ieee1451_unsubscribe(struct ieee1451_subscriber *subscriber)
{
    struct ieee1451_object *source = subscriber->source;

    if (subscriber->ncap == NULL) {
        return;
    }
    unlink_subscriber(subscriber);
    subscriber->ncap = NULL;
    subscriber->source = NULL;
    if (source != NULL) {
        review_demand(source);
    }
}

void lib1451_bind_subscribers(struct ieee1451_ncap *ncap)
{
    struct ieee1451_delivery round = {ncap->unbound, ncap->deliveries};

    ncap->deliveries = &round;
    while (round.next != NULL) {
        struct ieee1451_subscriber *subscriber = round.next;
        round.next = subscriber->next;
        try_to_bind(subscriber);
    }
    ncap->deliveries = round.outer;
}

void lib1451_unbind_subscribers(struct ieee1451_object *object)
{
    while (object->subscribers != NULL) {
        struct ieee1451_subscriber *subscriber = object->subscribers;
        unlink_subscriber(subscriber);
        link_as_unbound(subscriber);
        subscriber->source = NULL;
        tell(subscriber, object, IEEE1451_KEY_LOST);
    }
    object->period_ns = 0;
}

static bool wants(const struct ieee1451_subscriber *subscriber,
                  const struct ieee1451_publication *publication)
{
    if (subscriber->key != IEEE1451_KEY_ANY && subscriber->key != publication->key) {
        return false;
    }
    if (subscriber->domain != 0 && publication->domain != 0 &&
        (subscriber->domain & publication->domain) == 0) {
        return false;
    }
    return subscriber->topic == NULL ||
           (publication->topic != NULL &&
            strncmp(publication->topic, subscriber->topic, strlen(subscriber->topic)) == 0);
}

/* The NCAP's subscribers hear first, and the source's own last. */
void ieee1451_publish(const struct ieee1451_publication *publication)
{
    struct ieee1451_ncap *ncap = ieee1451_ncap_of(publication->source);

    if (ncap == NULL) {
        return;
    }
    struct ieee1451_delivery delivery = {.outer = ncap->deliveries};
    ncap->deliveries = &delivery;
    for (const struct ieee1451_object *done = NULL; done != publication->source;) {
        const struct ieee1451_object *level = publication->source;
        while (level->owner != done) {
            level = level->owner;
        }
        for (delivery.next = level->subscribers; delivery.next != NULL;) {
            struct ieee1451_subscriber *subscriber = delivery.next;
            delivery.next = subscriber->next;
            if (subscriber->receive != NULL && wants(subscriber, publication)) {
                subscriber->receive(subscriber, publication);
            }
        }
        done = level;
    }
    ncap->deliveries = delivery.outer;
    if (publication->key == IEEE1451_KEY_REQUEST_ANNOUNCEMENT) {
        struct ieee1451_call announce = {.operation = IEEE1451_OP_ANNOUNCE};
        ieee1451_perform(&ncap->block.object, &announce);
    }
}

void lib1451_announce(const struct ieee1451_object *source, enum ieee1451_key key,
                      struct ieee1451_argument content)
{
    const struct ieee1451_publication publication = {
        .key = (uint8_t)key,
        .source = source,
        .content = content,
    };

    ieee1451_publish(&publication);
}
