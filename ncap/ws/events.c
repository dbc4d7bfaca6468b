#include "ncap/ws/events.h"

#include "ncap/api/argument.h"
#include "ncap/api/json.h"
#include "ncap/explain/explain.h"
#include "support/text.h"

#include <lib1451/function.h>

#include <inttypes.h>

void tag_as_utf8(struct buffer *out, const struct ieee1451_object *object)
{
    char tag[IEEE1451_TAG_SIZE];

    text_as_utf8(out, tag, ieee1451_object_tag(object, tag));
}

static void add_tag(struct buffer *out, const struct ieee1451_object *object)
{
    char tag[IEEE1451_TAG_SIZE];

    buffer_add_text(out, "\"tag\": ");
    text_for_json(out, tag, ieee1451_object_tag(object, tag));
}

void tagged_sample_json(struct buffer *out, const struct ieee1451_object *parameter,
                        const struct ieee1451_sample *sample)
{
    buffer_add_byte(out, '{');
    add_tag(out, parameter);
    buffer_add_byte(out, ',');
    size_t brace = out->size;
    parameter_json(out, parameter, sample);
    out->data[brace] = ' ';
}

static void add_member(struct buffer *out, const char *name, json_t *value)
{
    buffer_printf(out, ", \"%s\": ", name);
    json_write(out, value != NULL ? value : json_null());
    json_decref(value);
}

static json_t *words_json(const char *words)
{
    return words != NULL ? json_text(ieee1451_argument_text(words).as.bytes) : json_null();
}

/* Only this NCAP's own links can say why. */
static void add_error(struct buffer *out, const struct ieee1451_object *source)
{
    const struct station *station = station_of(source);
    struct buffer message = {0};

    if (station != NULL) {
        const struct ieee1451_fault *fault = &station->block.fault;
        explain_fault(&message, fault->error, fault);
        add_member(out, "error",
                   json_pack("{ss so}", "code", ieee1451_error_name(fault->error), "message",
                             json_from_buffer(&message)));
    }
}

/* A sample goes as its values alone. */
static void add_content(struct buffer *out, const char *name, struct ieee1451_argument content)
{
    if (content.type == IEEE1451_TYPE_SAMPLE) {
        const struct ieee1451_sample *sample = content.as.sample;
        content.type = IEEE1451_TYPE_NUMBERS;
        content.as.numbers = (struct ieee1451_numbers){sample->values, sample->count};
    }
    buffer_printf(out, ", \"%s\": ", name);
    argument_json(out, NULL, &content);
}

static void add_state(struct buffer *out, const struct ieee1451_publication *publication)
{
    add_content(out, "state", publication->content);
    if (ieee1451_object_is(publication->source, &ieee1451_function_block_class)) {
        const struct ieee1451_function_block *function = (const void *)publication->source;
        add_member(out, "function_state",
                   words_json(ieee1451_function_state_name(function->state)));
        add_member(out, "problem", words_json(function->problem));
    }
}

static void add_status(struct buffer *out, uint32_t status)
{
    buffer_printf(out, ", \"status\": {\"standard\": %" PRIu32 ", \"auxiliary\": %" PRIu32 "}",
                  status & UINT16_MAX, status >> 16);
}

static void add_publication(struct buffer *out, const struct ieee1451_publication *publication)
{
    buffer_printf(out, ", \"key\": %u, \"domain\": \"%016" PRIx64 "\"", publication->key,
                  publication->domain);
    add_member(out, "topic", words_json(publication->topic));
    /* JSON alone does not tell octets from text. A sample goes as its numbers. */
    enum ieee1451_type type = publication->content.type;
    const char letter[] = {(char)(type == IEEE1451_TYPE_SAMPLE ? IEEE1451_TYPE_NUMBERS : type),
                           '\0'};
    add_member(out, "type", words_json(letter));
    add_content(out, "content", publication->content);
}

/* Gives the event's name. */
static const char *add_details(struct buffer *out, const struct ieee1451_publication *publication)
{
    switch (publication->key) {
    case IEEE1451_KEY_FOUND:
        return "found";
    case IEEE1451_KEY_LOST:
        return "lost";
    case IEEE1451_KEY_NO_VALUE:
        return "no_value";
    case IEEE1451_KEY_PRESENCE:
        add_member(out, "present", json_boolean(publication->content.as.boolean));
        if (!publication->content.as.boolean) {
            add_error(out, publication->source);
        }
        return "presence";
    case IEEE1451_KEY_FAULT:
        add_error(out, publication->source);
        return "fault";
    case IEEE1451_KEY_STATUS:
        add_status(out, (uint32_t)publication->content.as.integer);
        return "status";
    case IEEE1451_KEY_STATE:
        add_state(out, publication);
        return "state";
    default:
        add_publication(out, publication);
        return "publication";
    }
}

void event_add_members(struct buffer *out, const struct ieee1451_publication *publication)
{
    add_tag(out, publication->source);
    const char *name = add_details(out, publication);
    buffer_printf(out, ", \"event\": \"%s\"}", name);
}
