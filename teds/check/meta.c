#include "teds/check/checker.h"

#include <float.h>

static void check_groups(const struct checker *checker)
{
    struct ieee1451_teds2_group group;

    for (size_t i = 0; ieee1451_teds2_group_at(checker->meta, i, &group); i++) {
        if (group.members.size == 0) {
            note(checker, SEVERITY_WARNING, "group %zu has no members", i + 1);
        }
        for (size_t k = 0; k < group.members.size; k++) {
            uint8_t member = group.members.data[k];
            if (member > checker->meta->channel_count) {
                note(checker, SEVERITY_ERROR, "group %zu has channel %d, which does not exist",
                     i + 1, member);
            } else if (member == IEEE1451_GLOBAL) {
                note(checker, SEVERITY_WARNING,
                     "group %zu has 0 as a member; channels count from 1", i + 1);
            }
        }
    }
}

void check_meta(const struct checker *checker)
{
    const struct ieee1451_teds2_meta *meta = checker->meta;

    if (meta->working_group != IEEE1451_TEDS2_WORKING_GROUP ||
        meta->version != IEEE1451_TEDS2_VERSION) {
        note(checker, SEVERITY_WARNING,
             "the working group is %d and the version %d, where 1451.2 has %d and %d",
             meta->working_group, meta->version, IEEE1451_TEDS2_WORKING_GROUP,
             IEEE1451_TEDS2_VERSION);
    }
    if (meta->channel_count == 0) {
        note(checker, SEVERITY_ERROR, "a STIM needs at least one channel");
    }
    if (meta->max_data_rate < IEEE1451_SLOW_BIT_RATE) {
        note(checker, SEVERITY_WARNING,
             "the max-data-rate of %u bit/s is below the %d that every STIM must take",
             meta->max_data_rate, IEEE1451_SLOW_BIT_RATE);
    }
    check_fields(checker, IEEE1451_TEDS2_META, meta);
    check_keys(checker, &meta->keys);
    check_groups(checker);
    check_spare(checker, meta->spare);
}

static void check_worst(const struct checker *checker, enum severity severity, const char *name,
                        double own, double worst)
{
    if (own > worst * (1 + 2.0 * FLT_EPSILON)) {
        note(checker, severity, "%s is %g, but the worst case in the Meta-TEDS is only %g", name,
             own, worst);
    }
}

void check_meta_covers(const struct checker *checker, const struct ieee1451_teds2_channel *channel)
{
    const struct ieee1451_teds2_meta *meta = checker->meta;

    check_worst(checker, SEVERITY_ERROR, "the number of bytes in a value", channel->data.length,
                meta->worst_model_length);
    check_worst(checker, SEVERITY_ERROR, "the number of repetitions", channel->data.repetitions,
                meta->worst_repetitions);
    check_worst(checker, SEVERITY_ERROR, "the update time", channel->update, meta->update);
    check_worst(checker, SEVERITY_ERROR, "the sampling-period", channel->sampling_period,
                meta->sampling_period);
    check_worst(checker, SEVERITY_ERROR, "the warm-up time", channel->warm_up, meta->warm_up);
    /* The Meta-TEDS's own set-up times are those of a global frame, and need not be maxima. */
    check_worst(checker, SEVERITY_WARNING, "the write-setup time", channel->write_setup,
                meta->write_setup);
    check_worst(checker, SEVERITY_WARNING, "the read-setup time", channel->read_setup,
                meta->read_setup);
}
