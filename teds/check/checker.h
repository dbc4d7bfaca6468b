/* What the files of this folder share. */
#ifndef TEDS_CHECK_CHECKER_H
#define TEDS_CHECK_CHECKER_H

#include "teds/check/check.h"

struct checker {
    const struct teds_set *set;
    bool whole;
    const struct ieee1451_teds2_meta *meta; /* NULL if absent or damaged */
    uint8_t address;                        /* these two: the TEDS in hand */
    uint8_t channel;
    struct findings *findings;
};

void note(const struct checker *checker, enum severity severity, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* For the Meta-TEDS and a Channel TEDS alike. */
void check_fields(const struct checker *checker, enum ieee1451_teds2_kind kind, const void *record);
void check_keys(const struct checker *checker, const struct ieee1451_teds2_keys *keys);
void check_spare(const struct checker *checker, struct ieee1451_bytes spare);

void check_meta(const struct checker *checker);
void check_meta_covers(const struct checker *checker, const struct ieee1451_teds2_channel *channel);
void check_channel(const struct checker *checker, const struct ieee1451_teds2_channel *channel);
void check_calibration(const struct checker *checker,
                       const struct ieee1451_teds2_calibration *calibration);

#endif
