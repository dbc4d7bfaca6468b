/*
 * Function blocks: a step function, with inputs and outputs that name parameters by tag.
 * examples/library/function_block.c is a whole one.
 *
 *     idle --Start--> running --Pause--> paused --Resume--> running
 *
 * Stop, or Clear, or going inactive, returns to idle. From Start until then the block owns the
 * parameters that its outputs name, and no one else can write them. Pausing holds the outputs;
 * stopping sets them to their safe values. If another block owns one of them at Start, the
 * newcomer's priority decides.
 */
#ifndef LIB1451_FUNCTION_H
#define LIB1451_FUNCTION_H

#include <lib1451/components.h>
#include <lib1451/ports.h>

IEEE1451_BEGIN_DECLS

enum ieee1451_function_state {
    IEEE1451_FUNCTION_IDLE,
    IEEE1451_FUNCTION_RUNNING,
    IEEE1451_FUNCTION_PAUSED,
    IEEE1451_FUNCTION_QUEUED /* started, and waiting for its outputs; it owns none */
};

/* The queue moves in ieee1451_ncap_process(), so a block that is stopped and started again before
 * that keeps its outputs. */
enum ieee1451_priority {
    IEEE1451_PRIORITY_LOW,    /* Start fails with IEEE1451_ERROR_OWNED */
    IEEE1451_PRIORITY_NORMAL, /* it joins the queue */
    IEEE1451_PRIORITY_HIGH,   /* it goes to the front of the queue */
    IEEE1451_PRIORITY_SAFETY  /* the owners are stopped */
};

/* "idle", "running", "paused" or "queued"; "unknown" for any other value. */
const char *ieee1451_function_state_name(enum ieee1451_function_state state);

struct ieee1451_function_block {
    struct ieee1451_block block;
    enum ieee1451_function_state state;
    /* While running: after any input or own parameter changes, and every `period_ns` if set. */
    void (*step)(struct ieee1451_function_block *function, uint64_t now_ns);
    /* As it gets its outputs, and after it has let go of them. Either may be NULL. */
    void (*start)(struct ieee1451_function_block *function);
    void (*stop)(struct ieee1451_function_block *function);
    uint64_t period_ns;
    enum ieee1451_priority priority; /* low at first */
    const char *problem; /* what keeps it from working, for people; the step sets it, or NULL */

    /* The library's. */
    uint64_t due_ns;
    int32_t queue_place;
    bool woken;
    IEEE1451_RESERVED(4)
};

extern const struct ieee1451_class ieee1451_function_block_class;

/* Registers it, active and idle. `type` is NULL, or a class below the one above. */
void ieee1451_function_block_init(struct ieee1451_function_block *function,
                                  struct ieee1451_ncap *ncap, const char *name,
                                  const struct ieee1451_class *type,
                                  void (*step)(struct ieee1451_function_block *, uint64_t));

/* Asks for a step soon. */
void ieee1451_function_block_wake(struct ieee1451_function_block *function);

struct ieee1451_input {
    struct ieee1451_subscriber_port port;
    IEEE1451_RESERVED(2)
};

/* Has the parameter sampled every `period_ns`; with 0 it takes what others ask for. */
void ieee1451_input_init(struct ieee1451_input *input, struct ieee1451_function_block *function,
                         const char *name, const char *tag, uint64_t period_ns);

/* NULL while the tag names none. */
const struct ieee1451_parameter *ieee1451_input_parameter(const struct ieee1451_input *input);

/* The latest value; of a series, its last. False if there is none, or it is no finite number. */
bool ieee1451_input_get(const struct ieee1451_input *input, double *value);

struct ieee1451_output {
    struct ieee1451_subscriber_port port;
    double safe;               /* NaN at first, which leaves it to the parameter's own */
    enum ieee1451_error error; /* of the last write */

    /* The library's. */
    struct ieee1451_call write;
    struct ieee1451_call safe_write;
    double wanted;
    double sent;
    double safe_sent;
    bool settled; /* `sent` is what the parameter has, or is about to get */
    bool dirty;
    IEEE1451_RESERVED(4)
};

extern const struct ieee1451_class ieee1451_output_class;

void ieee1451_output_init(struct ieee1451_output *output, struct ieee1451_function_block *function,
                          const char *name, const char *tag);

/* NULL while the tag names none. */
const struct ieee1451_parameter *ieee1451_output_parameter(const struct ieee1451_output *output);

/*
 * Writes the value, unless it is the one last written. While a write is under way only the newest
 * value waits. A write that fails is not repeated, but the next call makes a new one.
 */
void ieee1451_output_set(struct ieee1451_output *output, double value);

/* Sets the safe value, if there is one. */
void ieee1451_output_set_safe(struct ieee1451_output *output);

/* Whether a write of one of its outputs is under way. Until it is done, the block must last. */
bool ieee1451_function_block_is_writing(const struct ieee1451_function_block *function);

/* The block that keeps this one from starting, by owning what it would write; or NULL. */
struct ieee1451_function_block *
ieee1451_function_block_rival(const struct ieee1451_function_block *function);

IEEE1451_END_DECLS

#endif
