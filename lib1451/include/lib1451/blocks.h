/* Blocks and publications, modelled on IEEE 1451.1. See object.h for the rules. */
#ifndef LIB1451_BLOCKS_H
#define LIB1451_BLOCKS_H

#include <lib1451/object.h>

IEEE1451_BEGIN_DECLS

/* A deadline that never comes. */
#define IEEE1451_NEVER UINT64_MAX

enum ieee1451_block_state {
    IEEE1451_BLOCK_UNINITIALIZED,
    IEEE1451_BLOCK_INACTIVE,
    IEEE1451_BLOCK_ACTIVE
};

/* To make one: zero it, set its `state`, and then ieee1451_object_init() and _register(). */
struct ieee1451_block {
    struct ieee1451_object object;
    enum ieee1451_block_state state;
    uint16_t cookie; /* changes whenever the block gains or loses an object */

    /* Any of these may be NULL. */

    /* While the block is active: does what is due, and returns when to be called again. */
    uint64_t (*process)(struct ieee1451_block *block, uint64_t now_ns);
    /* Its state has changed. */
    void (*changed)(struct ieee1451_block *block);
    /* Finds, or makes and registers, what the rest of a tag names. It replaces the usual search. */
    struct ieee1451_object *(*lookup)(struct ieee1451_block *block, const char *rest);

    /* The library's. */
    bool processing;
    IEEE1451_RESERVED(4)
};

extern const struct ieee1451_class ieee1451_block_class;

/* What a publication is. The numbers are this project's. */
enum ieee1451_key {
    IEEE1451_KEY_ANY,
    IEEE1451_KEY_SAMPLE,   /* from a parameter; the content is the sample */
    IEEE1451_KEY_PRESENCE, /* from a transducer block; the content says whether it has a STIM */
    IEEE1451_KEY_FAULT,    /* from a transducer block whose sampling failed; see its `fault` */
    IEEE1451_KEY_NO_VALUE, /* from a parameter whose held sample can no longer be trusted */
    IEEE1451_KEY_STATUS,   /* from a transducer block or a channel: auxiliary << 16 | standard */
    IEEE1451_KEY_STATE,    /* from a block; the content is its new state, as text */
    IEEE1451_KEY_FOUND,    /* to one subscriber, whatever its key: its tag now names the source */
    IEEE1451_KEY_LOST,     /* likewise: the source is going */
    IEEE1451_KEY_REQUEST_ANNOUNCEMENT, /* from anyone: the NCAP answers with the next */
    IEEE1451_KEY_ANNOUNCEMENT,         /* from the NCAP; the content is its name */
    IEEE1451_KEY_FIRST_VENDOR = 128
};

struct ieee1451_publication {
    uint8_t key;
    const struct ieee1451_object *source;
    struct ieee1451_argument content;
    uint64_t domain;   /* a set of bits; 0 is every domain */
    const char *topic; /* or NULL */
    IEEE1451_RESERVED(2)
};

/* A period that asks for samples as fast as the link goes. */
#define IEEE1451_FREE_RUNNING 1

/*
 * Hears the object that has the tag, and all below it. The object need not exist yet, and may come
 * and go. The texts are not copied.
 */
struct ieee1451_subscriber {
    uint8_t key;
    /* NULL for one that only keeps sensors sampled. */
    void (*receive)(struct ieee1451_subscriber *subscriber,
                    const struct ieee1451_publication *publication);
    const char *tag;    /* NULL for the NCAP, and so for everything */
    uint64_t period_ns; /* has sensors sampled at least this often; it hears every sample */
    uint64_t domain;    /* 0 for any; else a publication's must share a bit with it */
    const char *topic;  /* NULL for any; else a publication's must begin with it */
    struct ieee1451_object *source; /* set by the library: what the tag names, or NULL */

    /* The library's. */
    struct ieee1451_ncap *ncap;
    struct ieee1451_subscriber *next;
    struct ieee1451_subscriber **place;
    IEEE1451_RESERVED(4)
};

/* The root of the tree. */
struct ieee1451_ncap {
    struct ieee1451_block block;
    uint64_t now_ns; /* set by ieee1451_ncap_process(); set it too before finishing a job */
    int64_t time_ns; /* the host keeps it at the time since 1970; it stamps computed values */
    /* For calls that block: sleeps until there is work, and does it. May be NULL. */
    void (*wait)(struct ieee1451_ncap *ncap);

    /* The library's. */
    struct ieee1451_subscriber *unbound;
    struct ieee1451_delivery *deliveries;
    struct ieee1451_call *sleepers;
    uint32_t last_id;
    bool tree_grew;
    bool woken;
    struct ieee1451_subscriber **unbound_end; /* NULL stands for &unbound */
    IEEE1451_RESERVED(7)
};

extern const struct ieee1451_class ieee1451_ncap_class;

/* The NCAP block starts active. */
void ieee1451_ncap_init(struct ieee1451_ncap *ncap, const char *name);

/* The NCAP that an object is registered under, or NULL. */
struct ieee1451_ncap *ieee1451_ncap_of(const struct ieee1451_object *object);

/* The object that has the tag, or NULL. */
struct ieee1451_object *ieee1451_ncap_find(struct ieee1451_ncap *ncap, const char *tag);

/*
 * Runs the active blocks, and returns when to be called again. Call it sooner after a job has
 * finished, or any other use of the objects. `now_ns` is any clock that never goes back.
 */
uint64_t ieee1451_ncap_process(struct ieee1451_ncap *ncap, uint64_t now_ns);

/* Whether that call is due at once, whatever it last returned. Ask before going to sleep. */
bool ieee1451_ncap_has_work(const struct ieee1451_ncap *ncap);

/* A `receive` may call any of these. To change a subscriber, unsubscribe it first. */
void ieee1451_subscribe(struct ieee1451_ncap *ncap, struct ieee1451_subscriber *subscriber);
void ieee1451_unsubscribe(struct ieee1451_subscriber *subscriber);
void ieee1451_publish(const struct ieee1451_publication *publication);

IEEE1451_END_DECLS

#endif
