#ifndef LIB1451_BLOCKS_PRIVATE_H
#define LIB1451_BLOCKS_PRIVATE_H

#include <lib1451/transducer.h>

#define MILLISECOND_NS UINT64_C(1000000)

/* parameter.c: copies a sample into the parameter, and publishes it. */
void lib1451_parameter_hold(struct ieee1451_parameter *parameter,
                            const struct ieee1451_sample *sample);

/* What a transducer block's job is doing. */
enum task {
    TASK_NONE,
    TASK_LOOK,
    TASK_OPEN,
    TASK_CALL,
    TASK_SCAN
};

/* transducer.c */
enum ieee1451_error lib1451_transducer_enqueue(struct ieee1451_transducer *transducer,
                                               struct ieee1451_call *call);
void lib1451_transducer_announce(struct ieee1451_transducer *transducer, enum ieee1451_key key);

/* transducer_calls.c: a call's work on the wire, and then its results. */
enum ieee1451_error lib1451_transducer_work(struct ieee1451_transducer *transducer);
void lib1451_transducer_results(struct ieee1451_transducer *transducer, struct ieee1451_call *call);
void lib1451_transducer_hold_scan(struct ieee1451_transducer *transducer);

/* sampling.c: sets up the scan of the sensors that are due, runs it, and accounts for it. */
void lib1451_sampling_plan(struct ieee1451_transducer *transducer, uint64_t now_ns);
enum ieee1451_error lib1451_sampling_work(struct ieee1451_transducer *transducer);
void lib1451_sampling_done(struct ieee1451_transducer *transducer, uint64_t now_ns);

#endif
