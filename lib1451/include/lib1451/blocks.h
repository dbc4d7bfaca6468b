/* Blocks, parameters and publications, modelled on IEEE 1451.1. See object.h for the rules. */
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

struct ieee1451_block {
    struct ieee1451_object object;
    enum ieee1451_block_state state;
    uint16_t cookie; /* changes whenever the block gains or loses an object */
    /* While the block is active: does what is due, and returns when to be called again. */
    uint64_t (*process)(struct ieee1451_block *block, uint64_t now_ns);
};

extern const struct ieee1451_class ieee1451_block_class;

/* What a publication is. The numbers are this project's. */
enum ieee1451_key {
    IEEE1451_KEY_ANY,
    IEEE1451_KEY_SAMPLE,   /* from a parameter; the content is the sample */
    IEEE1451_KEY_PRESENCE, /* from a transducer block; the content says whether it has a STIM */
    IEEE1451_KEY_FAULT     /* from a transducer block whose sampling failed; see its `fault` */
};

struct ieee1451_publication {
    uint8_t key;
    const struct ieee1451_object *source;
    struct ieee1451_argument content;
};

struct ieee1451_subscriber {
    uint8_t key;
    void (*receive)(struct ieee1451_subscriber *subscriber,
                    const struct ieee1451_publication *publication);
    struct ieee1451_subscriber *next;
};

/* The root of the tree. */
struct ieee1451_ncap {
    struct ieee1451_block block;
    struct ieee1451_subscriber *subscribers;
    uint64_t now_ns; /* set by ieee1451_ncap_process(); set it too before finishing a job */
    uint32_t last_id;
};

extern const struct ieee1451_class ieee1451_ncap_class;

/* The NCAP block starts active. */
void ieee1451_ncap_init(struct ieee1451_ncap *ncap, const char *name);

/* The NCAP that an object is registered under, or NULL. */
struct ieee1451_ncap *ieee1451_ncap_of(const struct ieee1451_object *object);

/*
 * Runs the active blocks, and returns when to be called again. Call it sooner after a job has
 * finished. `now_ns` is any clock that never goes back.
 */
uint64_t ieee1451_ncap_process(struct ieee1451_ncap *ncap, uint64_t now_ns);

void ieee1451_subscribe(struct ieee1451_ncap *ncap, struct ieee1451_subscriber *subscriber);
void ieee1451_publish(const struct ieee1451_publication *publication);

/* A value, or a series of them, with its units. Read gives the held sample. */
struct ieee1451_parameter {
    struct ieee1451_object object;
    struct ieee1451_units units;
    const struct ieee1451_channel *channel; /* NULL unless it stands for one */
    struct ieee1451_sample held;
    bool has_value;
    double *values; /* room for the held sample */
    uint8_t *raw;
};

extern const struct ieee1451_class ieee1451_parameter_class;

IEEE1451_END_DECLS

#endif
