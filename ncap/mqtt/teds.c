/* A STIM's TEDS, served as those of 1451.0-2024. */
#include "ncap/dot0/station_teds.h"
#include "ncap/mqtt/services.h"
#include "teds/dot0/dot0.h"

/* What surely fits a message. A client asks for the rest by its offset. */
#define MOST_BYTES 65000

static enum dot0_code find_teds(const struct command *command, struct ieee1451_bytes *teds)
{
    const struct message *message = &command->message;
    struct tim *tim = find_tim(command->binding, &message->tim);
    unsigned channel = message->items[0].channel;
    struct failure failure;

    if (tim == NULL || channel > tim->channel_count) {
        return DOT0_UNKNOWN_DESTINATION;
    }
    if (tim->teds.count == 0 && !station_teds(tim->station, IEEE1451_TEDS0_EDITION_2024,
                                              tim->id.bytes, &tim->teds, &failure)) {
        tim->teds = (struct dot0_set){0};
        return DOT0_FATAL_TEDS;
    }
    if (command->binding->options.dialect == DIALECT_KEIO && channel == 0 &&
        message->access_code == IEEE1451_TEDS0_CHANNEL) {
        channel = 1;
    }
    *teds = dot0_set_find(&tim->teds, message->access_code, channel);
    return teds->data != NULL ? DOT0_OK : DOT0_NON_FATAL_TEDS;
}

/* One line without a comma, so that it is one field. */
static bool add_as_xml(struct buffer *out, struct ieee1451_bytes teds, unsigned channel)
{
    struct teds_files files = {0};
    struct buffer path = {0};
    struct buffer xml = {0};
    struct failure failure;

    buffer_printf(&path, "teds-%u.bin", channel);
    teds_files_add(&files, path.data, teds);
    bool done = dot0_xml(&files, &xml, &failure);
    for (size_t i = 0; done && i < xml.size; i++) {
        if (xml.data[i] == ',') {
            buffer_add_text(out, "&#44;");
        } else {
            buffer_add_byte(out, xml.data[i] == '\n' ? ' ' : xml.data[i]);
        }
    }
    teds_files_free(&files);
    buffer_free(&path);
    buffer_free(&xml);
    return done;
}

void serve_teds(struct command *command)
{
    struct message *message = &command->message;
    struct ieee1451_bytes teds = {0};
    struct buffer xml = {0};
    enum dot0_code code = find_teds(command, &teds);

    if (code != DOT0_OK || message->service == SERVICE_QUERY_TEDS) {
        message->offset = (uint32_t)teds.size;
    } else if (message->offset > (command->form == MESSAGE_CSV ? 0 : teds.size)) {
        code = DOT0_ILLEGAL_MODE;
    } else if (command->form == MESSAGE_CSV) {
        code = add_as_xml(&xml, teds, message->items[0].channel) ? DOT0_OK : DOT0_FATAL_TEDS;
        message->teds = buffer_bytes(&xml);
    } else {
        size_t rest = teds.size - message->offset;
        message->teds = (struct ieee1451_bytes){teds.data + message->offset,
                                                rest < MOST_BYTES ? rest : MOST_BYTES};
    }
    command_reply(command, code);
    buffer_free(&xml);
}
