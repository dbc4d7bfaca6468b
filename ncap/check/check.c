/* The behaviours, in the order they are tried. */
#include "ncap/check/probe.h"

enum trait {
    VITAL = 1,     /* nothing after it can be tried if it fails */
    UNVERIFIED = 2 /* see struct check_result */
};

/* Misbehaviour comes after every trigger: a STIM that it confuses cannot then move an actuator. */
static const struct behaviour {
    const char *name;
    const char *claim;
    bool (*holds)(struct probe *probe);
    unsigned traits;
} behaviours[] = {
    {"presence", "NSDET is low", check_presence, VITAL},
    {"handshake", "NACK opens a frame, toggles after each byte and returns high", check_handshake,
     VITAL},
    {"meta-teds", "the Meta-TEDS has a sound length, checksum and layout", check_meta_teds, VITAL},
    {"data-rate", "the Meta-TEDS reads the same at the top rate", check_data_rate, VITAL},
    {"channel-teds", "every Channel TEDS is sound", check_channel_teds, VITAL},
    {"optional-teds", "the other TEDS are sound, or absent", check_optional_teds, 0},
    {"teds-sense", "the TEDS agree with each other", check_teds_sense, 0},
    {"teds-restart", "each frame reads a TEDS from its first byte", check_restart, 0},
    {"status", "status can be read, and shows no hardware error", check_status, 0},
    {"triggered-channel", "the triggered channel reads back", check_triggered_channel, UNVERIFIED},
    {"trigger", "each sensor acknowledges its trigger, and gives its data", check_trigger, 0},
    {"trigger-reach", "a trigger reaches only the triggered channel", check_trigger_reach,
     UNVERIFIED},
    {"held-data", "a sensor's data stays until its next trigger", check_held_data, 0},
    {"global-read", "a global read joins the channels' data", check_global_read, UNVERIFIED},
    {"status-events", "reading status clears its event bits", check_status_events, UNVERIFIED},
    {"masks", "the masks read back", check_masks, UNVERIFIED},
    {"service-request", "NINT follows status and masks", check_service_request, 0},
    {"actuators", "each actuator takes a value, and acknowledges its trigger", check_actuators, 0},
    {"global-trigger", "a global trigger is acknowledged", check_global_trigger, 0},
    {"commands", "no-operation and reset are taken", check_commands, 0},
    {"teds-write", "writable TEDS read back as written", check_teds_write, 0},
    {"bad-teds-write", "a torn or corrupt write leaves the old TEDS whole", check_bad_teds_write,
     UNVERIFIED},
    {"reserved-address", "a reserved address does no harm", check_reserved_address, 0},
    {"abandoned-frame", "a frame abandoned at any point does no harm", check_abandoned_frames, 0},
    {"stray-clock", "clock pulses outside a frame do no harm", check_stray_clocks, 0},
};

static bool is_cancelled(const struct ieee1451_link *link)
{
    return link->host.cancelled != NULL && link->host.cancelled(link->host.context);
}

void check_stim(struct ieee1451_link *link, const struct check_options *options)
{
    struct probe probe = {.options = options, .may_trigger = true};
    const char *blocker = NULL;

    pool_init(&probe.memory, STIM_MEMORY_LIMIT);
    ieee1451_driver_init(&probe.driver, link,
                         &(struct ieee1451_driver_options){.timeout_ns = options->timeout_ns});
    for (size_t i = 0; i < COUNT_OF(behaviours) && !is_cancelled(link); i++) {
        const struct behaviour *behaviour = &behaviours[i];
        probe.verdict = VERDICT_PASS;
        buffer_truncate(&probe.words, 0);
        bool holds =
            blocker == NULL ? behaviour->holds(&probe) : probe_skip(&probe, "%s failed", blocker);
        if (probe.verdict == VERDICT_FAIL && (behaviour->traits & VITAL) != 0) {
            blocker = behaviour->name;
        }
        const struct check_result result = {
            .name = behaviour->name,
            .verdict = probe.verdict,
            .words = holds ? behaviour->claim : buffer_text(&probe.words),
            .unverified = (behaviour->traits & UNVERIFIED) != 0,
        };
        options->report(options->context, &result);
    }
    buffer_free(&probe.words);
    pool_free(&probe.memory);
}
