#ifndef LIB1451_BLOCKS_TRANSDUCER_PRIVATE_H
#define LIB1451_BLOCKS_TRANSDUCER_PRIVATE_H

#include "private.h"

#include <lib1451/transducer.h>

#define MOST_WAITING_CALLS 256
#define NAME_SIZE 40

/* What a transducer block's job is doing. */
enum task {
    TASK_NONE,
    TASK_LOOK,
    TASK_OPEN,
    TASK_CALL,
    TASK_SCAN
};

/* Sensors that are sampled in one round, and read as one. */
struct vector {
    struct ieee1451_parameter parameter;
    struct ieee1451_bytes channels;
    const struct ieee1451_object *const *members;
    uint64_t period_ns;
    struct vector *next;
};

/* Its draft has three times the capacity: for itself, the copy on the wire, and the read-back. */
struct teds_file {
    struct ieee1451_file file;
    const struct ieee1451_driver_teds *teds;
    size_t copy_size;
    char name[NAME_SIZE];
};

/* What a block keeps for the STIM that is attached, beside its channels' parameters. */
struct ieee1451_transducer_parts {
    struct vector *vectors;
    uint64_t *asked_ns; /* for each channel, the period that its own subscribers ask for */

    struct ieee1451_status_pair *status_read; /* channel 0 first; filled by the job */
    size_t status_count;
    bool requested; /* NINT was low at this look, and at the one before */
    bool was_requested;
    bool masks_set;
    bool reset_cleared;
    uint8_t looks;
};

/* transducer.c */
enum ieee1451_error lib1451_transducer_enqueue(struct ieee1451_transducer *transducer,
                                               struct ieee1451_call *call);

/* transducer_objects.c: builds all that the TEDS call for. False if memory ran out. */
bool lib1451_transducer_build(struct ieee1451_transducer *transducer);

/* transducer_calls.c: a call's work on the wire, and then its results. */
extern const struct ieee1451_class lib1451_series_class;
extern const struct ieee1451_class lib1451_vector_class;
extern const struct ieee1451_class lib1451_vector_series_class;
enum ieee1451_error lib1451_commit_teds(struct ieee1451_file *file, size_t size,
                                        struct ieee1451_call *call);
enum ieee1451_error lib1451_transducer_work(struct ieee1451_transducer *transducer);
bool lib1451_teds_changed(const struct ieee1451_transducer *transducer,
                          const struct ieee1451_call *call);
void lib1451_transducer_results(struct ieee1451_transducer *transducer, struct ieee1451_call *call);

/* sampling.c: sets up the scan of the sensors that are due, runs it, and accounts for it. */
void lib1451_channel_demand(struct ieee1451_object *object, uint64_t own_ns, uint64_t inherited_ns);
void lib1451_vector_demand(struct ieee1451_object *object, uint64_t own_ns, uint64_t inherited_ns);
void lib1451_sampling_plan(struct ieee1451_transducer *transducer, uint64_t now_ns);
enum ieee1451_error lib1451_sampling_work(struct ieee1451_transducer *transducer);
void lib1451_sampling_done(struct ieee1451_transducer *transducer, uint64_t now_ns);
/* Gives the scan's samples to the parameters. */
void lib1451_sampling_hold(struct ieee1451_transducer *transducer);

/* service.c: a look at NSDET and NINT; then its results. The second is false for a reset STIM. */
enum ieee1451_error lib1451_look_work(struct ieee1451_transducer *transducer);
bool lib1451_look_done(struct ieee1451_transducer *transducer);

#endif
