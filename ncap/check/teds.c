/* The TEDS: reading them, their sense, and writing them. */
#include "ncap/check/probe.h"

#include "ncap/explain/explain.h"
#include "teds/check/check.h"

#include <stdlib.h>
#include <string.h>

/* The driver reads all TEDS in one go. If it got as far as the channels, the Meta-TEDS is sound. */
bool check_meta_teds(struct probe *probe)
{
    const struct ieee1451_driver_options options = {.timeout_ns = probe->options->timeout_ns};
    struct ieee1451_driver *driver = &probe->driver;

    if (ieee1451_driver_open(driver, driver->link, &probe->memory.memory, &options) !=
        IEEE1451_OK) {
        probe->open_fault = driver->fault;
    }
    return driver->meta.channel_count > 0 || probe_blame(probe, &probe->open_fault);
}

bool check_data_rate(struct probe *probe)
{
    const struct ieee1451_teds2_meta *meta = &probe->driver.meta;
    size_t size = ieee1451_teds2_meta_encode(meta, NULL, 0);
    uint8_t *slow = allocate(2, size);
    uint8_t *fast = slow + size;

    ieee1451_teds2_meta_encode(meta, slow, size);
    bool holds = probe_get(probe, IEEE1451_ADDRESS_TEDS, IEEE1451_GLOBAL, fast, size) &&
                 (memcmp(slow, fast, size) == 0 ||
                  probe_fail(probe, "the Meta-TEDS reads differently at %u bit/s",
                             (unsigned)probe->driver.link->bit_rate));
    free(slow);
    return holds;
}

bool check_channel_teds(struct probe *probe)
{
    return probe->open_fault.error == IEEE1451_OK || probe_blame(probe, &probe->open_fault);
}

bool check_optional_teds(struct probe *probe)
{
    for (const struct ieee1451_driver_teds *teds = probe->driver.teds; teds; teds = teds->next) {
        if (teds->error != IEEE1451_OK && teds->address != IEEE1451_ADDRESS_TEDS) {
            explain_teds(&probe->words, teds);
            probe->verdict = VERDICT_FAIL;
            return false;
        }
    }
    return true;
}

bool check_teds_sense(struct probe *probe)
{
    struct teds_set set = {0};
    struct findings findings = {0};

    for (const struct ieee1451_driver_teds *teds = probe->driver.teds; teds; teds = teds->next) {
        if (teds->error == IEEE1451_ERROR_CHECKSUM || teds->error == IEEE1451_ERROR_LENGTH) {
            probe_skip(probe, "a TEDS is damaged");
        } else if (teds->bytes.size > 0) {
            teds_set_put(&set, teds->address, teds->channel, teds->bytes);
        }
    }
    check_set(&set, true, &findings);
    for (size_t i = 0; i < findings.count; i++) {
        const struct finding *finding = &findings.items[i];
        if (finding->severity == SEVERITY_ERROR) {
            probe_fail(probe, "channel %u: %s", finding->channel, finding->message);
        }
    }
    findings_free(&findings);
    teds_set_free(&set);
    return probe->verdict == VERDICT_PASS;
}

static bool put_teds(struct probe *probe, const struct ieee1451_driver_teds *teds,
                     const uint8_t *bytes, size_t size)
{
    return probe_did(
        probe, ieee1451_driver_put(&probe->driver, teds->address, teds->channel, bytes, size));
}

/* `wrong` completes "the end-user TEDS of channel 1 ...". */
static bool reads_as(struct probe *probe, const struct ieee1451_driver_teds *teds,
                     const uint8_t *expected, const char *wrong)
{
    uint8_t *found = allocate(teds->bytes.size, 1);
    char stem[TEDS_NAME_SIZE];

    teds_file_stem(teds->address, teds->channel, stem);
    bool holds = probe_get(probe, teds->address, teds->channel, found, teds->bytes.size) &&
                 (memcmp(found, expected, teds->bytes.size) == 0 ||
                  probe_fail(probe, "the TEDS %s %s", stem, wrong));
    free(found);
    return holds;
}

/* A sound TEDS that differs harmlessly: in a calibration's date, or in the user's own bytes. */
static uint8_t *make_variant(const struct ieee1451_driver_teds *teds)
{
    size_t summed = teds->bytes.size - IEEE1451_TEDS_CHECKSUM_SIZE;
    uint8_t *variant = copy_bytes(teds->bytes.data, teds->bytes.size);

    if (teds->address == IEEE1451_ADDRESS_CALIBRATION_TEDS) {
        variant[IEEE1451_TEDS_LENGTH_SIZE + sizeof(uint32_t) - 1] ^= 1;
    } else if (teds->address == IEEE1451_ADDRESS_END_USER_TEDS &&
               summed > IEEE1451_TEDS_LENGTH_SIZE) {
        variant[summed - 1] ^= 1;
    }
    uint16_t checksum = ieee1451_teds_checksum(variant, summed);
    variant[summed] = (uint8_t)(checksum >> 8);
    variant[summed + 1] = (uint8_t)checksum;
    return variant;
}

static bool try_good_write(struct probe *probe, const struct ieee1451_driver_teds *teds,
                           uint8_t *variant)
{
    return put_teds(probe, teds, variant, teds->bytes.size) &&
           reads_as(probe, teds, variant, "does not read back as written");
}

static bool try_bad_writes(struct probe *probe, const struct ieee1451_driver_teds *teds,
                           uint8_t *variant)
{
    size_t size = teds->bytes.size;

    if (!put_teds(probe, teds, variant, size - 1) ||
        !reads_as(probe, teds, teds->bytes.data, "was changed by a torn write")) {
        return false;
    }
    variant[size - 1] ^= 0x80;
    return put_teds(probe, teds, variant, size) &&
           reads_as(probe, teds, teds->bytes.data, "was changed by a write with a bad checksum");
}

/* Whatever happens, the TEDS is put back, and an interrupt has to wait for that. */
static bool try_on(struct probe *probe, const struct ieee1451_driver_teds *teds,
                   bool (*attempt)(struct probe *, const struct ieee1451_driver_teds *, uint8_t *))
{
    struct ieee1451_link *link = probe->driver.link;
    struct ieee1451_link_host host = link->host;
    uint8_t *variant = make_variant(teds);

    link->host.cancelled = NULL;
    bool holds = attempt(probe, teds, variant);
    bool restored = put_teds(probe, teds, teds->bytes.data, teds->bytes.size) &&
                    reads_as(probe, teds, teds->bytes.data, "is wrong");
    if (!restored) {
        buffer_add_text(&probe->words, "; it could not be put back");
    }
    link->host = host;
    free(variant);
    return holds && restored;
}

/* An empty TEDS is left out, because no write could make it empty again. */
static bool try_on_each(struct probe *probe,
                        bool (*attempt)(struct probe *, const struct ieee1451_driver_teds *,
                                        uint8_t *))
{
    size_t count = 0;

    for (const struct ieee1451_driver_teds *teds = probe->driver.teds; teds; teds = teds->next) {
        if (!teds->writable || teds->bytes.size == 0 || teds->error != IEEE1451_OK) {
            continue;
        }
        if (!probe->options->writable_teds) {
            return probe_skip(probe, "give --writable-teds to allow it");
        }
        if (!try_on(probe, teds, attempt)) {
            return false;
        }
        count++;
    }
    return count > 0 || probe_skip(probe, "the STIM holds no writable TEDS");
}

bool check_teds_write(struct probe *probe)
{
    return try_on_each(probe, try_good_write);
}

bool check_bad_teds_write(struct probe *probe)
{
    return try_on_each(probe, try_bad_writes);
}
