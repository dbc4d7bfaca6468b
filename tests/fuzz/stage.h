/* A site that runs in the target's own process, on the virtual clock. There is one at a time. */
#ifndef TESTS_FUZZ_STAGE_H
#define TESTS_FUZZ_STAGE_H

#include "ncap/assembly/assembly.h"
#include "support/clock.h"
#include "tests/fuzz/fuzz.h"

struct stage {
    struct site site;
    struct host host;
};

/* The site may use sim:lab.xml and the net in blink.pnml. After false there is nothing to close. */
bool stage_load(struct stage *stage, struct ieee1451_bytes site, struct failure *failure);

/* Close it even if this fails. */
bool stage_start(struct stage *stage, struct failure *failure);

/* Runs the STIM "lab" and these further elements of a site. `state` is a folder, or NULL. */
void stage_open(struct stage *stage, const char *elements, const char *state);

void stage_close(struct stage *stage);

/* Runs for that long, or for a few dozen turns of the loop if it is too busy to get there. */
void stage_run(struct stage *stage, uint64_t span_ns);

/* Runs until the count is 0, which it must reach. */
void stage_await(struct stage *stage, const unsigned *count);

/* The route must answer; if in JSON, then in valid JSON. */
void stage_get(struct stage *stage, const char *path);

bool is_json(const struct buffer *text);

#endif
