#include "teds/check/checker.h"

#include "support/memory.h"
#include "teds/set/syntax.h"

#include <stdlib.h>

void note(const struct checker *checker, enum severity severity, const char *format, ...)
{
    struct findings *findings = checker->findings;
    struct buffer message = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    findings->items = reallocate(findings->items, findings->count + 1, sizeof *findings->items);
    findings->items[findings->count++] =
        (struct finding){severity, checker->address, checker->channel, message.data};
    findings->errors += severity == SEVERITY_ERROR;
}

void finding_report(const struct finding *finding, const char *place)
{
    const char *severity = finding->severity == SEVERITY_ERROR ? "error" : "warning";

    if (finding->channel == IEEE1451_GLOBAL) {
        report("%s: %s: %s", place, severity, finding->message);
    } else {
        report("%s: %s: channel %d: %s", place, severity, finding->channel, finding->message);
    }
}

void findings_free(struct findings *findings)
{
    for (size_t i = 0; i < findings->count; i++) {
        free(findings->items[i].message);
    }
    free(findings->items);
    *findings = (struct findings){0};
}

static void check_identity(const struct checker *checker, const struct teds_image *image)
{
    struct ieee1451_teds2_identity identity;
    bool seen[UINT8_MAX + 1] = {false};

    for (size_t i = 0;
         ieee1451_teds2_identity_decode(image->kind, image->bytes, i, &identity) == IEEE1451_OK;
         i++) {
        if (seen[identity.language]) {
            note(checker, SEVERITY_WARNING, "language %d comes twice", identity.language);
        }
        seen[identity.language] = true;
        if (checker->meta != NULL && identity.group_count > checker->meta->group_count) {
            note(checker, SEVERITY_WARNING, "%d groups are named, but the Meta-TEDS has %d",
                 identity.group_count, checker->meta->group_count);
        }
    }
}

static void check_image(const struct checker *checker, const struct teds_image *image)
{
    struct ieee1451_teds2_calibration calibration;
    struct ieee1451_teds2_channel channel;
    struct failure failure;

    if (checker->meta != NULL && image->channel > checker->meta->channel_count) {
        note(checker, SEVERITY_ERROR, "the Meta-TEDS has a channel count of only %d",
             checker->meta->channel_count);
    }
    /* Damaged fields would only give findings that mislead. */
    if (check_syntax(image, &failure) != IEEE1451_OK) {
        note(checker, SEVERITY_ERROR, "%s", failure.message);
        return;
    }
    switch (image->kind) {
    case IEEE1451_TEDS2_META:
        check_meta(checker);
        break;
    case IEEE1451_TEDS2_CHANNEL:
        ieee1451_teds2_channel_decode(image->bytes, &channel);
        check_channel(checker, &channel);
        break;
    case IEEE1451_TEDS2_CALIBRATION:
        ieee1451_teds2_calibration_decode(image->bytes, &calibration);
        check_calibration(checker, &calibration);
        break;
    case IEEE1451_TEDS2_META_ID:
    case IEEE1451_TEDS2_CHANNEL_ID:
    case IEEE1451_TEDS2_CALIBRATION_ID:
        check_identity(checker, image);
        break;
    default:
        break;
    }
}

static void check_mandatory(struct checker *checker)
{
    int last = checker->meta != NULL ? checker->meta->channel_count : 0;

    checker->address = IEEE1451_ADDRESS_TEDS;
    for (int channel = IEEE1451_GLOBAL; channel <= last; channel++) {
        checker->channel = (uint8_t)channel;
        if (teds_set_find(checker->set, checker->address, checker->channel) == NULL) {
            note(checker, SEVERITY_ERROR, "the %s is missing",
                 channel == IEEE1451_GLOBAL ? "Meta-TEDS" : "Channel TEDS");
        }
    }
}

void check_set(const struct teds_set *set, bool whole, struct findings *findings)
{
    const struct teds_image *image = teds_set_find(set, IEEE1451_ADDRESS_TEDS, IEEE1451_GLOBAL);
    struct checker checker = {.set = set, .whole = whole, .findings = findings};
    struct ieee1451_teds2_meta meta;

    if (image != NULL && ieee1451_teds2_meta_decode(image->bytes, &meta) == IEEE1451_OK) {
        checker.meta = &meta;
    }
    if (whole) {
        check_mandatory(&checker);
    }
    for (size_t i = 0; i < set->count; i++) {
        checker.address = set->images[i].address;
        checker.channel = set->images[i].channel;
        check_image(&checker, &set->images[i]);
    }
}
