/* Writes messages. */
#include "ncap/mqtt/layouts.h"

#include <arpa/inet.h>
#include <inttypes.h>
#include <string.h>

struct writer {
    struct buffer *out;
    bool csv;
    bool keio;
    bool in_list;
    size_t listed;
    bool lacks_item; /* a message about one channel has none, as when a refusal cannot tell which */
};

void message_id_print(const struct message_id *id, struct buffer *out)
{
    static const char digits[] = "0123456789abcdef";

    buffer_add_text(out, "0x");
    for (size_t i = 0; i < MESSAGE_ID_SIZE; i++) {
        buffer_add_byte(out, digits[id->bytes[i] >> 4]);
        buffer_add_byte(out, digits[id->bytes[i] & 15]);
    }
}

static void begin_list(struct writer *writer)
{
    if (writer->csv) {
        buffer_add_byte(writer->out, ',');
    }
    writer->in_list = true;
    writer->listed = 0;
}

/* In CSV, writes what comes before a value. Returns whether this is CSV. */
static bool separate(struct writer *writer)
{
    if (writer->csv && (!writer->in_list || writer->listed++ > 0)) {
        buffer_add_byte(writer->out, writer->in_list ? ':' : ',');
    }
    return writer->csv;
}

static void put_number(struct writer *writer, uint64_t number, unsigned size)
{
    if (separate(writer)) {
        buffer_printf(writer->out, "%" PRIu64, number);
        return;
    }
    while (size-- > 0) {
        buffer_add_byte(writer->out, (int)(number >> (8 * size) & 0xFF));
    }
}

static void put_id(struct writer *writer, const struct message_id *id)
{
    if (separate(writer)) {
        message_id_print(id, writer->out);
    } else {
        buffer_add(writer->out, id->bytes, MESSAGE_ID_SIZE);
    }
}

/* This CSV has no quoting, so what would end a value becomes a space. */
static void put_text(struct writer *writer, const char *text)
{
    if (!text) {
        text = "";
    }
    if (!separate(writer)) {
        buffer_add(writer->out, text, strlen(text) + 1);
        return;
    }
    for (; *text; text++) {
        buffer_add_byte(writer->out, strchr(",:\"\r\n", *text) ? ' ' : *text);
    }
}

static void put_seconds(struct writer *writer, uint64_t ns)
{
    separate(writer);
    buffer_printf(writer->out, "%" PRIu64, ns / NS_PER_SECOND);
    if (ns % NS_PER_SECOND != 0) {
        buffer_printf(writer->out, ".%09" PRIu64, ns % NS_PER_SECOND);
    }
}

static void put_duration(struct writer *writer, uint64_t ns)
{
    const uint64_t longest_ns = INT64_MAX >> DURATION_SHIFT;

    if (writer->csv) {
        put_seconds(writer, ns);
    } else if (writer->keio) {
        put_number(writer, ns, 8);
    } else {
        put_number(writer, (ns < longest_ns ? ns : longest_ns) << DURATION_SHIFT, 8);
    }
}

static void put_time(struct writer *writer, int64_t time_ns)
{
    uint64_t ns = time_ns > 0 ? (uint64_t)time_ns : 0;

    if (writer->csv) {
        put_seconds(writer, ns);
    } else if (writer->keio) {
        put_number(writer, ns, 8);
    } else {
        put_number(writer, ns / NS_PER_SECOND, 6);
        put_number(writer, ns % NS_PER_SECOND, 4);
    }
}

static void put_address(struct writer *writer, struct ieee1451_bytes address)
{
    static const uint8_t nowhere[4];
    char text[INET6_ADDRSTRLEN];
    bool six = address.size == 16;

    if (!six && address.size != 4) {
        address = (struct ieee1451_bytes){nowhere, sizeof nowhere};
    }
    put_number(writer, six ? 2 : 1, 1);
    if (separate(writer)) {
        buffer_add_text(writer->out,
                        inet_ntop(six ? AF_INET6 : AF_INET, address.data, text, sizeof text));
    } else {
        buffer_add(writer->out, address.data, address.size);
    }
}

static void put_channels(struct writer *writer, const struct message *message)
{
    begin_list(writer);
    for (size_t i = 0; i < message->count; i++) {
        put_number(writer, message->items[i].channel, 2);
    }
}

/* How many items from `first` on are of one TIM. */
static size_t run_at(const struct message *message, size_t first)
{
    size_t end = first + 1;

    while (end < message->count &&
           message_id_equal(&message->items[end].tim, &message->items[first].tim)) {
        end++;
    }
    return end - first;
}

static void put_across(struct writer *writer, const struct message *message)
{
    size_t tims = 0;

    for (size_t i = 0; i < message->count; i += run_at(message, i)) {
        tims++;
    }
    put_number(writer, tims, 2);
    begin_list(writer);
    for (size_t i = 0; i < message->count; i += run_at(message, i)) {
        put_id(writer, &message->items[i].tim);
    }
    begin_list(writer);
    for (size_t i = 0; i < message->count; i += run_at(message, i)) {
        put_number(writer, run_at(message, i), 2);
    }
    put_channels(writer, message);
}

static void put_items(struct writer *writer, const struct message *message, enum field field)
{
    const struct message_id *tim = message->count > 0 ? &message->items[0].tim : &message->tim;

    if (field == FIELD_ONE) {
        put_id(writer, tim);
        put_number(writer, message->count > 0 ? message->items[0].channel : 0, 2);
        writer->lacks_item = message->count == 0;
    } else if (field == FIELD_SEVERAL) {
        put_id(writer, tim);
        put_number(writer, message->count, 2);
        put_channels(writer, message);
    } else if (field == FIELD_ACROSS) {
        put_across(writer, message);
    } else if (field == FIELD_TIMS) {
        put_number(writer, message->count, 2);
        begin_list(writer);
        for (size_t i = 0; i < message->count; i++) {
            put_id(writer, &message->items[i].tim);
        }
    } else if (writer->lacks_item) {
        put_text(writer, "");
    } else {
        begin_list(writer);
        for (size_t i = 0; i < message->count; i++) {
            put_text(writer, message->items[i].text);
        }
    }
    writer->in_list = false;
}

static void put_field(struct writer *writer, const struct message *message, enum field field)
{
    switch (field) {
    case FIELD_ERROR:
        put_number(writer, message->error, 2);
        break;
    case FIELD_APP:
        put_id(writer, &message->app);
        break;
    case FIELD_NCAP:
        put_id(writer, &message->ncap);
        break;
    case FIELD_TIM:
        put_id(writer, &message->tim);
        break;
    case FIELD_NAME:
        put_text(writer, message->name);
        break;
    case FIELD_PARTING_NAME:
        if (writer->keio) {
            put_text(writer, message->name);
        }
        break;
    case FIELD_THRESHOLD:
        put_text(writer, message->threshold);
        break;
    case FIELD_ADDRESS:
        put_address(writer, message->address);
        break;
    case FIELD_MODE:
        put_number(writer, message->mode, 1);
        break;
    case FIELD_ACCESS_CODE:
        put_number(writer, message->access_code, 1);
        break;
    case FIELD_SUBSCRIPTION:
        put_number(writer, message->subscription, 2);
        break;
    case FIELD_OFFSET:
        put_number(writer, message->offset, 4);
        break;
    case FIELD_TEDS:
        separate(writer);
        if (message->teds.size > 0) {
            buffer_add(writer->out, message->teds.data, message->teds.size);
        }
        break;
    case FIELD_INTERVAL:
        put_duration(writer, message->interval_ns);
        break;
    case FIELD_TIMEOUT:
        put_duration(writer, message->timeout_ns);
        break;
    case FIELD_TIME:
        put_time(writer, message->time_ns);
        break;
    default:
        put_items(writer, message, field);
    }
}

bool message_encode(const struct message *message, enum message_form form,
                    enum message_dialect dialect, struct buffer *out)
{
    /* Every reply begins so, which is enough to refuse a service that we do not know. */
    static const uint8_t refusal[] = {FIELD_ERROR, FIELD_APP, FIELD_NCAP, FIELD_END};
    struct writer writer = {
        .out = out, .csv = form == MESSAGE_CSV, .keio = dialect == DIALECT_KEIO};
    const uint8_t *fields = layout_of(message->service, message->kind);
    unsigned service = message->service;
    unsigned kind = message->kind;
    size_t start = out->size;

    if (writer.keio) {
        header_to_keio(&service, &kind);
    }
    if (writer.csv) {
        buffer_printf(out, "%u", service >> 8);
    } else {
        buffer_add_byte(out, (int)(service >> 8));
    }
    put_number(&writer, service & 0xFF, 1);
    put_number(&writer, kind, 1);
    put_number(&writer, 0, 2);

    size_t body = out->size;
    for (fields = fields ? fields : refusal; *fields != FIELD_END; fields++) {
        put_field(&writer, message, *fields);
    }
    if (writer.csv) {
        return true;
    }

    size_t length = out->size - body - (writer.keio ? 1 : 0);
    if (length > UINT16_MAX) {
        buffer_truncate(out, start);
        return false;
    }
    out->data[body - 2] = (char)(length >> 8);
    out->data[body - 1] = (char)(length & 0xFF);
    return true;
}
