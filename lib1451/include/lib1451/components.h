/*
 * What blocks are made of: parameters, actions, files and groups. Each init registers its object
 * under `owner`, and copies no name.
 */
#ifndef LIB1451_COMPONENTS_H
#define LIB1451_COMPONENTS_H

#include <lib1451/blocks.h>

IEEE1451_BEGIN_DECLS

/*
 * A value, or several, in SI units. Read() and UpdateAndRead() give the sample; Write(numbers) and
 * WriteAndUpdate(numbers) set it. Where no wire is behind it, each pair does the same.
 */
struct ieee1451_parameter {
    struct ieee1451_object object;
    struct ieee1451_units units;
    const struct ieee1451_channel *channel; /* NULL unless it stands for one */
    struct ieee1451_sample held;
    bool has_value;
    bool writable;
    double least; /* limits on a write, beside those of a channel's TEDS; infinite at first */
    double greatest;
    double safe;                            /* where an output leaves it; NaN for as it is */
    const struct ieee1451_object *owned_by; /* the only block that may write it, or NULL */
    double *values;                         /* room for the held sample */
    uint8_t *raw;
    size_t count;

    /* The library's. */
    double single;
    IEEE1451_RESERVED(4)
};

extern const struct ieee1451_class ieee1451_parameter_class;
extern const struct ieee1451_class ieee1451_time_parameter_class;

/* One value, read-only, as yet unknown. `units` may be NULL, for digital data. */
void ieee1451_parameter_init(struct ieee1451_parameter *parameter, struct ieee1451_object *owner,
                             const char *name, const struct ieee1451_units *units);

/* Reads as the NCAP's time, in seconds since 1970. */
void ieee1451_time_parameter_init(struct ieee1451_parameter *parameter,
                                  struct ieee1451_object *owner, const char *name);

/* Each publishes. `hold` copies the sample, for which there must be room. */
void ieee1451_parameter_set(struct ieee1451_parameter *parameter, double value);
void ieee1451_parameter_hold(struct ieee1451_parameter *parameter,
                             const struct ieee1451_sample *sample);
void ieee1451_parameter_forget(struct ieee1451_parameter *parameter);

/* Whether that block, or for NULL a client, may write those values now, and its channel takes them.
 */
enum ieee1451_error ieee1451_parameter_permits(const struct ieee1451_parameter *parameter,
                                               const struct ieee1451_object *writer,
                                               struct ieee1451_numbers values);

/*
 * Something that takes time. Invoke() gives a transaction, for GetActionState(transaction), which
 * gives "running", "ok" or an error's name, and for Abort(transaction).
 */
struct ieee1451_action {
    struct ieee1451_object object;
    /* After IEEE1451_PENDING it must call ieee1451_action_finish(). */
    enum ieee1451_error (*invoke)(struct ieee1451_action *action);
    void (*abort)(struct ieee1451_action *action); /* NULL if it cannot be */

    /* The library's. */
    uint32_t transaction;
    enum ieee1451_error outcome;
    IEEE1451_RESERVED(4)
};

extern const struct ieee1451_class ieee1451_action_class;

void ieee1451_action_init(struct ieee1451_action *action, struct ieee1451_object *owner,
                          const char *name,
                          enum ieee1451_error (*invoke)(struct ieee1451_action *));
void ieee1451_action_finish(struct ieee1451_action *action, enum ieee1451_error outcome);

/*
 * OpenForRead() or OpenForWrite() gives a transaction, and makes any earlier one stale. Then come
 * Read(transaction, most), which gives no octets at the end, or Write(transaction, octets); and
 * Close(transaction). What is written replaces the content only at the close.
 */
struct ieee1451_file {
    struct ieee1451_object object;
    struct ieee1451_bytes content;
    uint8_t *draft; /* room for what is being written; NULL for a read-only file */
    size_t capacity;
    /* Takes the draft, and returns as a method does. */
    enum ieee1451_error (*commit)(struct ieee1451_file *file, size_t size,
                                  struct ieee1451_call *call);

    /* The library's. */
    uint32_t transaction;
    size_t position;
    uint8_t mode;
    IEEE1451_RESERVED(4)
};

extern const struct ieee1451_class ieee1451_file_class;

void ieee1451_file_init(struct ieee1451_file *file, struct ieee1451_object *owner, const char *name,
                        struct ieee1451_bytes content);

/* Objects that belong together. GetMembers() gives their tags, a line each, in the scratch. */
struct ieee1451_group {
    struct ieee1451_object object;
    const struct ieee1451_object *const *members;
    size_t count;
    IEEE1451_RESERVED(2)
};

extern const struct ieee1451_class ieee1451_group_class;

void ieee1451_group_init(struct ieee1451_group *group, struct ieee1451_object *owner,
                         const char *name, const struct ieee1451_object *const *members,
                         size_t count);

IEEE1451_END_DECLS

#endif
