/* What the behaviours share: the STIM under test, and ways to reach a verdict. */
#ifndef NCAP_CHECK_PROBE_H
#define NCAP_CHECK_PROBE_H

#include "ncap/check/check.h"
#include "support/buffer.h"
#include "support/memory.h"

#include <lib1451/driver.h>

struct probe {
    const struct check_options *options;
    struct ieee1451_driver driver;
    struct pool memory;
    struct ieee1451_fault open_fault; /* its error is IEEE1451_OK once the TEDS are read */
    bool may_trigger;                 /* false once a trigger might reach an actuator unasked */
    enum verdict verdict;
    struct buffer words;
};

/* These end a behaviour, and return false so that they chain. The first verdict stands. */
bool probe_fail(struct probe *probe, const char *format, ...) PRINTF_LIKE(2, 3);
bool probe_skip(struct probe *probe, const char *format, ...) PRINTF_LIKE(2, 3);
bool probe_blame(struct probe *probe, const struct ieee1451_fault *fault);

/* True for IEEE1451_OK; else fails with the driver's fault. So do all that follow. */
bool probe_did(struct probe *probe, enum ieee1451_error error);
bool probe_get(struct probe *probe, uint8_t address, uint8_t channel, uint8_t *data, size_t size);
bool probe_get_word(struct probe *probe, uint8_t address, uint8_t channel, uint16_t *word);
bool probe_put_word(struct probe *probe, uint8_t address, uint8_t channel, uint16_t word);

/* Runs one step as it is, with the driver's timeout as its limit unless it has one. */
bool probe_step(struct probe *probe, struct ieee1451_step step);

/* Whether the Meta-TEDS still reads as it did. `after` says what was done, for the message. */
bool probe_still_answers(struct probe *probe, const char *after);

/* Lets NINT and the status follow what was just done. */
bool probe_settle(struct probe *probe);

/* The first of those; NULL after skipping. */
const struct ieee1451_channel *probe_sensor(struct probe *probe);

bool probe_has_actuators(const struct probe *probe);

/* Each behaviour returns true if it holds. */

/* frames.c */
bool check_presence(struct probe *probe);
bool check_handshake(struct probe *probe);
bool check_restart(struct probe *probe);
bool check_reserved_address(struct probe *probe);
bool check_abandoned_frames(struct probe *probe);
bool check_stray_clocks(struct probe *probe);

/* teds.c */
bool check_meta_teds(struct probe *probe);
bool check_data_rate(struct probe *probe);
bool check_channel_teds(struct probe *probe);
bool check_optional_teds(struct probe *probe);
bool check_teds_sense(struct probe *probe);
bool check_teds_write(struct probe *probe);
bool check_bad_teds_write(struct probe *probe);

/* triggers.c */
bool check_triggered_channel(struct probe *probe);
bool check_trigger(struct probe *probe);
bool check_held_data(struct probe *probe);
bool check_trigger_reach(struct probe *probe);
bool check_global_read(struct probe *probe);
bool check_actuators(struct probe *probe);
bool check_global_trigger(struct probe *probe);

/* registers.c */
bool check_status(struct probe *probe);
bool check_status_events(struct probe *probe);
bool check_masks(struct probe *probe);
bool check_service_request(struct probe *probe);
bool check_commands(struct probe *probe);

#endif
