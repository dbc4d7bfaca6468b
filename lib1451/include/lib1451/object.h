/*
 * Objects and Perform, modelled on IEEE 1451.1.
 *
 * The objects of one NCAP form a tree and belong to one thread. Perform never blocks on an
 * executor: an operation that needs the wire answers later, through its call's `done`.
 */
#ifndef LIB1451_OBJECT_H
#define LIB1451_OBJECT_H

#include <lib1451/driver.h>

IEEE1451_BEGIN_DECLS

/* 1451.1's own operation IDs are not known: these numbers are this project's. */
enum ieee1451_operation {
    IEEE1451_OP_GET_CLASS_NAME = 0x0100,
    IEEE1451_OP_GET_CLASS_ID,
    IEEE1451_OP_GET_OBJECT_NAME,
    IEEE1451_OP_GET_OBJECT_ID,
    IEEE1451_OP_GET_OBJECT_TAG,
    IEEE1451_OP_GET_OWNER_TAG,

    IEEE1451_OP_GET_BLOCK_MAJOR_STATE = 0x0200,
    IEEE1451_OP_INITIALIZE,
    IEEE1451_OP_RESET,
    IEEE1451_OP_GO_ACTIVE,
    IEEE1451_OP_GO_INACTIVE,
    IEEE1451_OP_GET_BLOCK_COOKIE,
    IEEE1451_OP_GET_NUMBER_OF_OBJECTS,
    IEEE1451_OP_GET_OBJECT_PROPERTIES, /* of the object at an index: tag, class name, id, cookie */
    IEEE1451_OP_ANNOUNCE,

    IEEE1451_OP_GET_FUNCTION_STATE = 0x0300,
    IEEE1451_OP_START,
    IEEE1451_OP_PAUSE,
    IEEE1451_OP_RESUME,
    IEEE1451_OP_STOP,
    IEEE1451_OP_CLEAR,

    IEEE1451_OP_GET_NUMBER_OF_CHANNELS = 0x0400,
    IEEE1451_OP_IO_READ,
    IEEE1451_OP_IO_WRITE,
    IEEE1451_OP_READ_TEDS,
    IEEE1451_OP_WRITE_TEDS,
    IEEE1451_OP_GET_IO_STATUS,
    IEEE1451_OP_REFRESH_TEDS,

    IEEE1451_OP_READ = 0x0500,
    IEEE1451_OP_UPDATE_AND_READ,
    IEEE1451_OP_WRITE_AND_UPDATE,
    IEEE1451_OP_WRITE,
    IEEE1451_OP_GET_UNITS,  /* the symbol, in the scratch */
    IEEE1451_OP_GET_SERIES, /* origin, increment, and their unit's symbol in the scratch */
    IEEE1451_OP_GET_MEMBERS,

    IEEE1451_OP_INVOKE = 0x0600,
    IEEE1451_OP_GET_ACTION_STATE,
    IEEE1451_OP_ABORT,

    IEEE1451_OP_GET_FILE_SIZE = 0x0700,
    IEEE1451_OP_OPEN_FOR_READ,
    IEEE1451_OP_OPEN_FOR_WRITE,
    IEEE1451_OP_READ_FILE,
    IEEE1451_OP_WRITE_FILE,
    IEEE1451_OP_CLOSE,

    IEEE1451_OP_GET_PORT_TAG = 0x0800,
    IEEE1451_OP_GET_PUBLICATION, /* domain, key, topic */

    IEEE1451_OP_LOCK = 0x0900,
    IEEE1451_OP_TRY_LOCK,
    IEEE1451_OP_UNLOCK,
    IEEE1451_OP_WAIT,
    IEEE1451_OP_SIGNAL,
    IEEE1451_OP_BROADCAST
};

/* Too large for an enum where int has 16 bits. */
#define IEEE1451_OP_FIRST_VENDOR 0x8000U

/* Each is also the letter that stands for it in a method's signature. */
enum ieee1451_type {
    IEEE1451_TYPE_BOOLEAN = 'b',
    IEEE1451_TYPE_INTEGER = 'i',
    IEEE1451_TYPE_NUMBER = 'n',
    IEEE1451_TYPE_NUMBERS = 'v',
    IEEE1451_TYPE_TEXT = 't',
    IEEE1451_TYPE_OCTETS = 'o',
    IEEE1451_TYPE_SAMPLE = 's'
};

struct ieee1451_numbers {
    const double *data;
    size_t count;
};

struct ieee1451_argument {
    enum ieee1451_type type;
    union {
        bool boolean;
        int64_t integer;
        double number;
        struct ieee1451_numbers numbers;
        struct ieee1451_bytes bytes; /* text and octets */
        const struct ieee1451_sample *sample;
    } as;
};

struct ieee1451_argument ieee1451_argument_boolean(bool value);
struct ieee1451_argument ieee1451_argument_integer(int64_t value);
struct ieee1451_argument ieee1451_argument_number(double value);
struct ieee1451_argument ieee1451_argument_numbers(const double *values, size_t count);
struct ieee1451_argument ieee1451_argument_text(const char *text);
struct ieee1451_argument ieee1451_argument_octets(const uint8_t *bytes, size_t size);
struct ieee1451_argument ieee1451_argument_sample(const struct ieee1451_sample *sample);

#define IEEE1451_MAX_ARGUMENTS 6

struct ieee1451_arguments {
    size_t count;
    struct ieee1451_argument items[IEEE1451_MAX_ARGUMENTS];
};

struct ieee1451_object;

/* One operation. The call, and all that it points to, must last until it is done. */
struct ieee1451_call {
    uint16_t operation;
    struct ieee1451_arguments in;
    const struct ieee1451_object *caller; /* the block on whose behalf; NULL for a client */
    uint8_t *scratch; /* room for a tag or for bytes from the wire, where the operation gives one */
    size_t scratch_size;
    /* Called exactly once, perhaps before Perform returns. May be NULL. It may free the call. */
    void (*done)(struct ieee1451_call *call);

    /* What the results point to is good until the NCAP's objects are next used. */
    enum ieee1451_error error;
    const struct ieee1451_fault *fault; /* more about the error, or NULL */
    struct ieee1451_arguments out;

    /* The library's. */
    struct ieee1451_object *target;
    struct ieee1451_call *next;
    uint64_t deadline_ns;
    IEEE1451_RESERVED(4)
};

struct ieee1451_method {
    uint16_t operation;
    bool changes; /* false if it only reads */
    const char *name;
    const char *signature; /* a letter of ieee1451_type for each argument */
    /* Gets arguments that fit the signature. After IEEE1451_PENDING it must finish the call. */
    enum ieee1451_error (*run)(struct ieee1451_object *object, struct ieee1451_call *call);
    IEEE1451_RESERVED(2)
};

struct ieee1451_class {
    const char *name;
    const char *id; /* its place in the hierarchy, such as "1.1.2.1". UNVERIFIED */
    const struct ieee1451_class *parent;
    const struct ieee1451_method *methods; /* ends with one that has no name; may be NULL */

    /* These two may be NULL, and are not inherited. */

    /* Takes the operations that have no method, as a method would. A proxy passes them on. */
    enum ieee1451_error (*forward)(struct ieee1451_object *object, struct ieee1451_call *call);
    /* Hears the shortest period that its subscribers, and its owners', ask for; 0 is none. */
    void (*demand)(struct ieee1451_object *object, uint64_t own_ns, uint64_t inherited_ns);
    IEEE1451_RESERVED(4)
};

extern const struct ieee1451_class ieee1451_entity_class;
extern const struct ieee1451_class ieee1451_service_class;
extern const struct ieee1451_class ieee1451_component_class;

/* The first member of every object. Users read it; the library writes it. */
struct ieee1451_object {
    const struct ieee1451_class *type;
    struct ieee1451_bytes name; /* may be empty */
    unsigned number;            /* a channel's or a link's, from 1; else 0 */
    uint32_t id;                /* never used twice on one NCAP */
    struct ieee1451_object *owner;
    struct ieee1451_object *first_owned;
    struct ieee1451_object *next; /* of the same owner */
    uint64_t period_ns;           /* the shortest that its subscribers ask for */
    void *user;                   /* the host's own */

    /* The library's. */
    struct ieee1451_subscriber *subscribers;
    struct ieee1451_object *last_owned;
    IEEE1451_RESERVED(3)
};

/* `name` is not copied, and may be NULL. */
void ieee1451_object_init(struct ieee1451_object *object, const struct ieee1451_class *type,
                          const char *name);

/*
 * Puts an object, with all that it owns, under an owner; or takes it out again. Take a block out
 * only when it is no longer active, and its calls and jobs are done.
 */
void ieee1451_object_register(struct ieee1451_object *owner, struct ieee1451_object *object);
void ieee1451_object_deregister(struct ieee1451_object *object);

/* Whether it is of that class, or of one below it. */
bool ieee1451_object_is(const struct ieee1451_object *object, const struct ieee1451_class *type);

/* Digits are taken as a number, anything else as a name. NULL unless exactly one object fits. */
struct ieee1451_object *ieee1451_object_owned(const struct ieee1451_object *owner, const char *word,
                                              size_t length);

#define IEEE1451_TAG_SIZE 256

/*
 * A tag is the way to an object from its NCAP: "lab/temperature" or "1/2". This writes it, by name
 * where that is unambiguous and fits, and returns its length. The NCAP's own is "".
 */
size_t ieee1451_object_tag(const struct ieee1451_object *object, char tag[IEEE1451_TAG_SIZE]);

/* Walks all that is below `root`, owners first. Start with `root` itself; NULL is the end. */
struct ieee1451_object *ieee1451_object_walk(const struct ieee1451_object *root,
                                             const struct ieee1451_object *object);

/* NULL if the object has no such operation. */
const struct ieee1451_method *ieee1451_object_method(const struct ieee1451_object *object,
                                                     uint16_t operation);

/* Returns the call's error; or IEEE1451_PENDING, and then `done` gets the result. */
enum ieee1451_error ieee1451_perform(struct ieee1451_object *object, struct ieee1451_call *call);

/* For methods: adds a result and returns IEEE1451_OK. */
enum ieee1451_error ieee1451_call_return(struct ieee1451_call *call,
                                         struct ieee1451_argument result);

/* For methods that returned IEEE1451_PENDING. */
void ieee1451_call_finish(struct ieee1451_call *call, enum ieee1451_error error);

IEEE1451_END_DECLS

#endif
