/* Checks TEDS for syntax and for sense. */
#ifndef TEDS_CHECK_CHECK_H
#define TEDS_CHECK_CHECK_H

#include "teds/set/set.h"

enum severity {
    SEVERITY_WARNING, /* odd, but an NCAP can use it */
    SEVERITY_ERROR
};

struct finding {
    enum severity severity;
    uint8_t address; /* these two: the TEDS at fault, which may be an absent one */
    uint8_t channel;
    char *message;
};

/* Start from {0}. */
struct findings {
    struct finding *items;
    size_t count;
    size_t errors;
};

/* `whole` says that the set is all of a STIM's TEDS, so that an absent one is worth a finding. */
void check_set(const struct teds_set *set, bool whole, struct findings *findings);

/* Prints "PLACE: warning: channel 1: message" on stderr. */
void finding_report(const struct finding *finding, const char *place);

void findings_free(struct findings *findings);

#endif
