/* Framing, and recovery from an NCAP that misbehaves. */
#include "ncap/check/probe.h"

#include "support/clock.h"

#include <stdio.h>

/* Between the last address in use and the industry block. */
#define RESERVED_ADDRESS 12

bool check_presence(struct probe *probe)
{
    bool service_request = false;

    return probe_did(probe, ieee1451_driver_sense(&probe->driver, &service_request));
}

/* An even frame ends with NACK low, and an odd one with NACK high. */
bool check_handshake(struct probe *probe)
{
    uint8_t bytes[IEEE1451_TEDS_LENGTH_SIZE];

    return probe_get(probe, IEEE1451_ADDRESS_TEDS, IEEE1451_GLOBAL, bytes, sizeof bytes) &&
           probe_get(probe, IEEE1451_ADDRESS_TEDS, IEEE1451_GLOBAL, bytes, sizeof bytes - 1) &&
           probe_get(probe, IEEE1451_ADDRESS_TEDS, IEEE1451_GLOBAL, bytes, sizeof bytes);
}

bool check_restart(struct probe *probe)
{
    uint8_t bytes[7];

    return probe_get(probe, IEEE1451_ADDRESS_TEDS, IEEE1451_GLOBAL, bytes, sizeof bytes) &&
           probe_still_answers(probe, "a read that stopped early");
}

/* What the answer is, and whether there is one, is the STIM's choice. */
bool check_reserved_address(struct probe *probe)
{
    uint8_t bytes[2];

    ieee1451_driver_get(&probe->driver, RESERVED_ADDRESS, IEEE1451_GLOBAL, bytes, sizeof bytes);
    return probe_still_answers(probe, "a read of a reserved address");
}

bool check_abandoned_frames(struct probe *probe)
{
    static const uint16_t cuts[] = {1, 7, 8, 11, 16, 17, 23, 29};
    uint8_t bytes[2];
    struct ieee1451_step frame = {
        .kind = IEEE1451_STEP_READ,
        .function = IEEE1451_READ | IEEE1451_ADDRESS_TEDS,
        .size = sizeof bytes,
        .in = bytes,
    };

    for (size_t i = 0; i < COUNT_OF(cuts); i++) {
        char after[64];
        frame.odd_bits = cuts[i];
        snprintf(after, sizeof after, "a frame abandoned at bit %u", cuts[i]);
        if (!probe_step(probe, frame) || !probe_still_answers(probe, after)) {
            return false;
        }
    }
    return true;
}

bool check_stray_clocks(struct probe *probe)
{
    static const uint16_t counts[] = {1, 5, 8, 19};
    struct ieee1451_step pulses = {.kind = IEEE1451_STEP_WAIT, .limit_ns = MILLISECOND_NS};

    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        char after[64];
        pulses.odd_bits = counts[i];
        snprintf(after, sizeof after, "%u stray clock pulse%s", counts[i],
                 counts[i] > 1 ? "s" : "");
        if (!probe_step(probe, pulses) || !probe_still_answers(probe, after)) {
            return false;
        }
    }
    return true;
}
