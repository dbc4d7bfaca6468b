/* A transducer block's look at the lines: presence, and the status behind a service request. */
#include "transducer_private.h"

/* What deserves a request. With the power-up mask, every trigger would make one. */
#define INDUSTRY_BITS 0xF000U
#define WANTED_STATUS                                                                              \
    (IEEE1451_STATUS_RESET | IEEE1451_STATUS_AUXILIARY | IEEE1451_STATUS_HARDWARE_ERROR |          \
     INDUSTRY_BITS)
#define ROUTINE_STATUS (IEEE1451_STATUS_TRIGGERED | IEEE1451_STATUS_READY | IEEE1451_STATUS_MISSED)

/* While a request lasts and channel 0 shows nothing new, the channels are read only this rarely. */
#define LOOKS_PER_SURVEY 10

static enum ieee1451_error get_word(struct ieee1451_driver *driver, uint8_t address,
                                    uint8_t channel, uint16_t *word)
{
    uint8_t bytes[2] = {0};
    enum ieee1451_error error = ieee1451_driver_get(driver, address, channel, bytes, sizeof bytes);

    *word = (uint16_t)((unsigned)bytes[0] << 8 | bytes[1]);
    return error;
}

static enum ieee1451_error read_status(struct ieee1451_driver *driver, uint8_t channel,
                                       struct ieee1451_status_pair *status)
{
    enum ieee1451_error error =
        get_word(driver, IEEE1451_ADDRESS_STATUS, channel, &status->standard);

    status->auxiliary = 0;
    if (error == IEEE1451_OK && (status->standard & IEEE1451_STATUS_AUXILIARY) != 0) {
        error = get_word(driver, IEEE1451_ADDRESS_AUXILIARY_STATUS, channel, &status->auxiliary);
    }
    return error;
}

/* The auxiliary mask's address is unverified, so a STIM that ignores it is not at fault. */
static enum ieee1451_error set_masks(struct ieee1451_driver *driver)
{
    const uint8_t standard[] = {WANTED_STATUS >> 8, WANTED_STATUS & 0xFF};
    const uint8_t auxiliary[] = {0xFF, 0xFF};
    enum ieee1451_error error = IEEE1451_OK;
    bool has_auxiliary = true;

    for (unsigned number = 0; number <= driver->meta.channel_count && error == IEEE1451_OK;
         number++) {
        has_auxiliary =
            has_auxiliary && ieee1451_driver_put(driver, IEEE1451_ADDRESS_AUXILIARY_MASK,
                                                 (uint8_t)number, auxiliary, 2) == IEEE1451_OK;
        error = ieee1451_driver_put(driver, IEEE1451_ADDRESS_MASK, (uint8_t)number, standard, 2);
    }
    return error;
}

static bool differs(struct ieee1451_status_pair first, struct ieee1451_status_pair second)
{
    return ((first.standard ^ second.standard) & ~(unsigned)ROUTINE_STATUS) != 0 ||
           first.auxiliary != second.auxiliary;
}

enum ieee1451_error lib1451_look_work(struct ieee1451_transducer *transducer)
{
    struct ieee1451_transducer_parts *parts = transducer->parts;
    struct ieee1451_driver *driver = &transducer->driver;

    parts->was_requested = parts->requested;
    parts->status_count = 0;
    enum ieee1451_error error = ieee1451_driver_sense(driver, &parts->requested);
    /* The end of a request is news too: a condition has passed. */
    if (error != IEEE1451_OK || !transducer->options.heed_requests ||
        !(parts->requested || parts->was_requested)) {
        return error;
    }
    if (!parts->masks_set) {
        parts->masks_set = true;
        error = set_masks(driver);
    }
    if (error == IEEE1451_OK) {
        error = read_status(driver, IEEE1451_GLOBAL, &parts->status_read[parts->status_count++]);
    }
    parts->looks = (uint8_t)((parts->looks + 1) % LOOKS_PER_SURVEY);
    bool survey = parts->requested != parts->was_requested || parts->looks == 0 ||
                  differs(parts->status_read[0], transducer->status);
    while (survey && error == IEEE1451_OK && parts->status_count <= driver->meta.channel_count) {
        error = read_status(driver, (uint8_t)parts->status_count,
                            &parts->status_read[parts->status_count]);
        parts->status_count++;
    }
    return error;
}

static void take_status(const struct ieee1451_object *source, struct ieee1451_status_pair *kept,
                        struct ieee1451_status_pair status, bool is_news)
{
    is_news = is_news || differs(*kept, status);
    *kept = status;
    if (is_news) {
        lib1451_announce(
            source, IEEE1451_KEY_STATUS,
            ieee1451_argument_integer((int64_t)status.auxiliary << 16 | status.standard));
    }
}

bool lib1451_look_done(struct ieee1451_transducer *transducer)
{
    struct ieee1451_transducer_parts *parts = transducer->parts;

    if (parts->status_count == 0) {
        return true;
    }
    for (size_t number = 1; number < parts->status_count; number++) {
        struct ieee1451_channel_parameter *channel = &transducer->parameters[number - 1];
        take_status(&channel->parameter.object, &channel->status, parts->status_read[number],
                    false);
    }
    take_status(&transducer->block.object, &transducer->status, parts->status_read[0],
                parts->requested && !parts->was_requested);

    /* The bit is there from power-up, and some STIMs never clear it. Only its return means more. */
    bool shows_reset = (transducer->status.standard & IEEE1451_STATUS_RESET) != 0;
    bool was_reset = shows_reset && parts->reset_cleared;
    parts->reset_cleared = parts->reset_cleared || !shows_reset;
    return !was_reset;
}
