#include "ncap/site/expect.h"

#include "ncap/explain/explain.h"
#include "ncap/journal/journal.h"
#include "support/text.h"
#include "teds/description/description.h"
#include "teds/description/notation.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Of one text from a TEDS, so that all of them fit a fault's detail. */
#define QUOTED_BYTES 48

static const char *const text_names[] = {"manufacturer", "model", "serial"};

#define TEXT_COUNT COUNT_OF(text_names)

struct identity {
    const uint8_t *uuid;
    struct ieee1451_bytes texts[TEXT_COUNT];
};

struct expectation {
    struct site_part part;
    struct site *site;
    struct site_stim *stim;
    struct identity wanted; /* what is NULL may be anything */
    uint8_t uuid[IEEE1451_UUID_SIZE];
    struct ieee1451_gate gate;
    struct ieee1451_subscriber presence;
    char *alarmed; /* the STIM that the last alarm found, "" for none; NULL while all is well */
};

/* Only the fields that are expected. */
static void describe(struct buffer *out, const struct identity *identity,
                     const struct identity *wanted)
{
    const char *separator = "";

    if (wanted->uuid != NULL) {
        buffer_add_text(out, "uuid ");
        hex_format(out, (struct ieee1451_bytes){identity->uuid, IEEE1451_UUID_SIZE}, "");
        separator = ", ";
    }
    for (size_t i = 0; i < TEXT_COUNT; i++) {
        struct ieee1451_bytes text = identity->texts[i];
        bool is_cut = text.size > QUOTED_BYTES;
        if (wanted->texts[i].data != NULL) {
            buffer_printf(out, "%s%s \"", separator, text_names[i]);
            text_for_terminal(out, text.data, is_cut ? QUOTED_BYTES : text.size);
            buffer_add_text(out, is_cut ? "...\"" : "\"");
            separator = ", ";
        }
    }
}

static bool fits(const struct identity *found, const struct identity *wanted)
{
    for (size_t i = 0; i < TEXT_COUNT; i++) {
        struct ieee1451_bytes text = wanted->texts[i];
        if (text.data != NULL && (found->texts[i].size != text.size ||
                                  memcmp(found->texts[i].data, text.data, text.size) != 0)) {
            return false;
        }
    }
    return wanted->uuid == NULL || memcmp(found->uuid, wanted->uuid, IEEE1451_UUID_SIZE) == 0;
}

#define ANOTHER "in its place is one with "

static bool admits(struct ieee1451_gate *gate, const struct ieee1451_driver *driver,
                   char why[IEEE1451_DETAIL_SIZE])
{
    const struct identity *wanted = &CONTAINER_OF(gate, struct expectation, gate)->wanted;
    const struct identity found = {
        driver->meta.uuid,
        {driver->identity.manufacturer, driver->identity.model, driver->identity.serial},
    };
    struct buffer words = {0};

    if (fits(&found, wanted)) {
        return true;
    }
    describe(&words, &found, wanted);
    snprintf(why, IEEE1451_DETAIL_SIZE, ANOTHER "%s", buffer_text(&words));
    buffer_free(&words);
    return false;
}

/* What the gate said of the STIM that it turned away; "" after any other fault. */
static const char *stranger_of(const struct ieee1451_fault *fault)
{
    bool refused = strncmp(fault->detail, ANOTHER, strlen(ANOTHER)) == 0;

    return refused ? fault->detail + strlen(ANOTHER) : "";
}

static void raise_alarm(const struct expectation *expectation, const char *tag)
{
    const struct station *station = expectation->stim->station;
    const struct ieee1451_fault *fault = &station->block.fault;
    struct buffer words = {0};

    buffer_add_text(&words, "expected the STIM with ");
    describe(&words, &expectation->wanted, &expectation->wanted);
    if (stranger_of(fault)[0] != '\0') {
        buffer_printf(&words, "; found one with %s", stranger_of(fault));
    } else if (fault->error == IEEE1451_ERROR_ABSENT) {
        buffer_add_text(&words, "; found none");
    } else {
        buffer_add_text(&words, "; found none that works: ");
        explain_fault(&words, fault->error, fault);
    }
    journal_alarm(station->host, tag, "%s", buffer_text(&words));
    buffer_free(&words);
}

static void presence_changed(struct ieee1451_subscriber *subscriber,
                             const struct ieee1451_publication *publication)
{
    struct expectation *expectation = CONTAINER_OF(subscriber, struct expectation, presence);
    const struct station *station = expectation->stim->station;
    const struct ieee1451_transducer *block = &station->block;
    const char *stranger = stranger_of(&block->fault);
    char tag[IEEE1451_TAG_SIZE];

    /* Busy is a STIM whose TEDS are being read anew: the verdict follows. */
    if (publication->source != &block->block.object || atomic_load(&station->host->closing) ||
        (!block->attached && block->fault.error == IEEE1451_ERROR_BUSY)) {
        return;
    }
    ieee1451_object_tag(publication->source, tag);
    if (block->attached && expectation->alarmed != NULL) {
        journal_log(station->host, tag, "the expected STIM is there again");
    } else if (!block->attached &&
               (expectation->alarmed == NULL || strcmp(expectation->alarmed, stranger) != 0)) {
        raise_alarm(expectation, tag);
    }
    free(expectation->alarmed);
    expectation->alarmed = block->attached ? NULL : copy_text(stranger);
    hold_set(expectation->site->hold, station, !block->attached);
}

static bool start(struct site_part *part, struct host *host, struct failure *failure)
{
    struct expectation *expectation = CONTAINER_OF(part, struct expectation, part);

    (void)failure;
    if (expectation->site->hold == NULL) {
        expectation->site->hold = hold_open(host);
    }
    expectation->stim->station->block.options.gate = &expectation->gate;
    ieee1451_subscribe(&host->ncap, &expectation->presence);
    return true;
}

static void free_expectation(struct site_part *part)
{
    struct expectation *expectation = CONTAINER_OF(part, struct expectation, part);

    free(expectation->alarmed);
    free(expectation);
}

void expect_read(struct site *site, struct site_stim *stim, const struct xml_element *element)
{
    if (!xml_allow(element, "uuid manufacturer model serial", "")) {
        return;
    }
    struct expectation *expectation = allocate(1, sizeof *expectation);
    const char *uuid = xml_text(element, "uuid");
    bool says_any = uuid != NULL;
    struct failure failure;

    *expectation = (struct expectation){
        .part = {start, free_expectation},
        .site = site,
        .stim = stim,
        .wanted.uuid = uuid != NULL ? expectation->uuid : NULL,
        .gate = {admits},
        .presence = {IEEE1451_KEY_PRESENCE, presence_changed},
    };
    site_add(site, &expectation->part);
    site->needs_state = "<expect> raises alarms";
    if (uuid != NULL && !description_uuid_parse(uuid, expectation->uuid, &failure)) {
        xml_refuse(element, "uuid", "uuid: %s", failure.message);
    }
    for (size_t i = 0; i < TEXT_COUNT; i++) {
        const char *text = xml_text(element, text_names[i]);
        if (text != NULL && text[0] == '\0') {
            xml_refuse(element, text_names[i], "%s is empty; leave it out to take any",
                       text_names[i]);
        } else if (text != NULL) {
            expectation->wanted.texts[i] = ieee1451_argument_text(text).as.bytes;
            says_any = true;
        }
    }
    if (!says_any) {
        xml_refuse(element, NULL, "<expect> needs a uuid, manufacturer, model or serial");
    }
}
