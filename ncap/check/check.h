/* Tests a STIM's protocol behaviour, for its maker. */
#ifndef NCAP_CHECK_CHECK_H
#define NCAP_CHECK_CHECK_H

#include <lib1451/link.h>

enum verdict {
    VERDICT_PASS,
    VERDICT_FAIL,
    VERDICT_SKIP,
    VERDICTS
};

struct check_result {
    const char *name;
    enum verdict verdict;
    const char *words; /* what holds, what went wrong, or why it was not tried */
    bool unverified;   /* it rests on an unverified constant, or on this project's choice */
};

struct check_options {
    uint64_t timeout_ns;
    bool actuators;     /* it may move them */
    bool writable_teds; /* it may write them; they are put back */
    void (*report)(void *context, const struct check_result *result);
    void *context;
};

void check_stim(struct ieee1451_link *link, const struct check_options *options);

#endif
