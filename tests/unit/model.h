/* An NCAP with one simulated STIM, "lab", on a clock that only the test moves. */
#ifndef TESTS_UNIT_MODEL_H
#define TESTS_UNIT_MODEL_H

#include "tests/unit/rig.h"

#include <lib1451/function.h>
#include <lib1451/transducer.h>

extern struct rig rig;
extern struct ieee1451_ncap ncap;
extern struct ieee1451_transducer stim;
extern struct ieee1451_call call;   /* the last that was performed */
extern size_t heard[UINT8_MAX + 1]; /* publications, by key */

/* With an executor, jobs wait for run_jobs(). */
void model_start(const char *path, bool with_executor);
void model_stop(void);

void run_jobs(void);
void pass_ms(int64_t milliseconds);

/* Long enough for a swap or a service request to be dealt with. */
void settle(void);

struct ieee1451_object *tagged(const char *tag);

/* These run the jobs too. `count` arguments follow it. */
enum ieee1451_error perform(struct ieee1451_object *object, uint16_t operation);
enum ieee1451_error perform_with(struct ieee1451_object *object, uint16_t operation, int count,
                                 ...);

const char *text_result(size_t index);

#endif
