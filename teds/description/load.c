/* The document as a whole. */
#include "support/memory.h"
#include "teds/check/check.h"
#include "teds/description/loader.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FORMAT_VERSION 1
#define OWN_ATTRIBUTES "version strict omit"
#define OTHER_TEDS "channel* identity* end-user extension* checksum*"

/* Comes first, so that a newer file is not refused for its newer words. */
static void check_version(const struct xml_element *root)
{
    double version;

    if (xml_number(root, "version", &version) && version != FORMAT_VERSION) {
        xml_refuse(root, "version",
                   "this description is of version %.20s; this release reads version %d (the "
                   "module's own version belongs in <identity>)",
                   xml_text(root, "version"), FORMAT_VERSION);
    }
}

static void number_channels(struct loader *loader)
{
    int64_t number = 0;

    for (const struct xml_element *channel = xml_child(loader->owners[IEEE1451_GLOBAL], "channel");
         channel != NULL; channel = xml_next(channel)) {
        if (++number > IEEE1451_MAX_CHANNELS) {
            xml_refuse(channel, NULL, "one <channel> too many; a STIM has at most 255");
            return;
        }
        xml_integer(channel, "number", number, IEEE1451_MAX_CHANNELS, &number);
        loader->owners[number] = channel;
    }
}

static void require_whole(const struct loader *loader)
{
    const struct xml_element *root = loader->owners[IEEE1451_GLOBAL];
    const struct teds_set *set = &loader->description->teds;
    const struct teds_image *image = teds_set_find(set, IEEE1451_ADDRESS_TEDS, IEEE1451_GLOBAL);
    struct ieee1451_teds2_meta meta = {0};

    if (image == NULL) {
        xml_refuse(root, "omit", "a whole STIM needs its Meta-TEDS");
        return;
    }
    ieee1451_teds2_meta_decode(image->bytes, &meta);
    for (unsigned number = 1; number <= IEEE1451_MAX_CHANNELS; number++) {
        const struct xml_element *owner = loader->owners[number];
        bool needed = number == 1 || number <= meta.channel_count || owner != NULL;

        if (needed && teds_set_find(set, IEEE1451_ADDRESS_TEDS, (uint8_t)number) == NULL) {
            xml_refuse(owner != NULL ? owner : root, NULL,
                       "channel %u is missing; a whole STIM needs a <channel> for each number, "
                       "from 1 on",
                       number);
        }
    }
}

static void load_stim(struct loader *loader)
{
    const struct xml_element *root = loader->owners[IEEE1451_GLOBAL];

    check_version(root);
    bool omitted = is_omitted(root);
    if (omitted ? !xml_allow(root, OWN_ATTRIBUTES, OTHER_TEDS)
                : !allow_fields(root, IEEE1451_TEDS2_META, OWN_ATTRIBUTES " spare empty-grouping",
                                OTHER_TEDS " group*")) {
        return;
    }
    xml_flag(root, "strict", &loader->strict);
    number_channels(loader);
    load_identities(loader, IEEE1451_GLOBAL);
    load_free_form(loader, IEEE1451_GLOBAL);
    for (unsigned number = 1; number <= IEEE1451_MAX_CHANNELS; number++) {
        if (loader->owners[number] != NULL) {
            load_channel(loader, (uint8_t)number);
        }
    }
    if (!omitted) {
        load_meta(loader);
    } else if (loader->overrides.uuid != NULL) {
        xml_refuse(root, "omit", "without a Meta-TEDS there is no UUID to set");
    }
    load_checksums(loader, IEEE1451_GLOBAL);
}

static void pass_on(const struct loader *loader, const struct finding *finding, bool quietly)
{
    const struct xml_element *place = loader->owners[finding->channel];
    char channel[sizeof "channel 255: "] = "";

    if (place == NULL) {
        place = loader->owners[IEEE1451_GLOBAL];
    }
    if (finding->channel != IEEE1451_GLOBAL) {
        snprintf(channel, sizeof channel, "channel %u: ", finding->channel);
    }
    if (finding->severity == SEVERITY_ERROR && loader->strict) {
        xml_refuse(place, NULL, "%s%s", channel, finding->message);
    } else if (!quietly) {
        xml_warn(place, NULL, "%s%s", channel, finding->message);
    }
}

static void check_sense(const struct loader *loader, bool whole, bool quietly)
{
    struct findings findings = {0};

    check_set(&loader->description->teds, whole, &findings);
    for (size_t i = 0; i < findings.count; i++) {
        pass_on(loader, &findings.items[i], quietly);
    }
    findings_free(&findings);
}

bool load_document(struct xml_element *root, const struct description_overrides *overrides,
                   unsigned options, struct description *description, struct failure *failure)
{
    struct loader loader = {
        .description = description,
        .overrides = overrides != NULL ? *overrides : (struct description_overrides){0},
        .strict = true,
        .owners = {root},
        .encoded = allocate(IEEE1451_TEDS_MAX_SIZE, 1),
    };

    memset(description, 0, sizeof *description);
    load_stim(&loader);
    bool whole = loader.strict || (options & LOAD_PARTIAL) == 0;
    if (whole) {
        require_whole(&loader);
    }
    if (xml_ok(root)) {
        check_sense(&loader, whole, (options & LOAD_QUIETLY) != 0);
    }
    free(loader.encoded);
    if (!xml_close(root, failure)) {
        description_free(description);
        return false;
    }
    return true;
}

bool description_load(const char *path, const struct description_overrides *overrides,
                      struct description *description, struct failure *failure)
{
    struct xml_element *root = xml_open(path, "stim", failure);

    return root != NULL && load_document(root, overrides, 0, description, failure);
}

void description_free(struct description *description)
{
    teds_set_free(&description->teds);
}
