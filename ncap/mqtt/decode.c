/* Reads messages from a copy of their payload. After a fault, every getter gives nothing. */
#include "ncap/mqtt/layouts.h"
#include "support/memory.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define IPV6_SIZE 16

struct reader {
    char *at; /* in CSV, NULL after the last field */
    char *end;
    char *list; /* in CSV, what is left of a list; NULL after its last item */
    bool in_list;
    bool csv;
    bool keio;
    bool failed;
};

bool message_id_equal(const struct message_id *a, const struct message_id *b)
{
    return memcmp(a->bytes, b->bytes, MESSAGE_ID_SIZE) == 0;
}

bool message_id_parse(const char *text, struct message_id *id)
{
    const size_t digits = 2 * sizeof id->bytes;

    if (text[0] == '0' && tolower((unsigned char)text[1]) == 'x') {
        text += 2;
    }
    if (strspn(text, "0123456789abcdefABCDEF") != digits || text[digits] != '\0') {
        return false;
    }
    for (size_t i = 0; i < MESSAGE_ID_SIZE; i++) {
        char pair[] = {text[2 * i], text[2 * i + 1], '\0'};
        id->bytes[i] = (uint8_t)strtoul(pair, NULL, 16);
    }
    return true;
}

static void expect(struct reader *reader, bool condition)
{
    if (!condition) {
        reader->failed = true;
    }
}

static bool exhausted(const struct reader *reader)
{
    return reader->csv ? !reader->at : reader->at == reader->end;
}

static char *cut(struct reader *reader, char **rest, char separator)
{
    expect(reader, *rest);
    if (reader->failed || !*rest) {
        return reader->end;
    }

    char *word = *rest;
    *rest = strchr(word, separator);
    if (*rest) {
        *(*rest)++ = '\0';
    }
    return word;
}

static char *get_word(struct reader *reader)
{
    return reader->in_list ? cut(reader, &reader->list, ':') : cut(reader, &reader->at, ',');
}

static void end_list(struct reader *reader)
{
    expect(reader, !reader->list || !*reader->list);
    reader->in_list = false;
    reader->list = NULL;
}

static void begin_list(struct reader *reader)
{
    end_list(reader);
    if (reader->csv) {
        reader->list = get_word(reader);
    }
    reader->in_list = true;
}

static const uint8_t *get_bytes(struct reader *reader, size_t size)
{
    expect(reader, size <= (size_t)(reader->end - reader->at));
    if (reader->failed) {
        return NULL;
    }
    reader->at += size;
    return (const uint8_t *)reader->at - size;
}

static uint64_t get_number(struct reader *reader, unsigned size)
{
    uint64_t number = 0;

    if (reader->csv) {
        char *word = get_word(reader);
        char *end;
        number = strtoull(word, &end, 10);
        expect(reader,
               isdigit((unsigned char)*word) && !*end && number <= UINT64_MAX >> (64 - 8 * size));
        return reader->failed ? 0 : number;
    }

    const uint8_t *bytes = get_bytes(reader, size);
    for (unsigned i = 0; bytes && i < size; i++) {
        number = number << 8 | bytes[i];
    }
    return number;
}

static struct message_id get_id(struct reader *reader)
{
    struct message_id id = {0};

    if (reader->csv) {
        expect(reader, message_id_parse(get_word(reader), &id));
        return id;
    }

    const uint8_t *bytes = get_bytes(reader, MESSAGE_ID_SIZE);
    if (bytes) {
        memcpy(id.bytes, bytes, MESSAGE_ID_SIZE);
    }
    return id;
}

static const char *get_text(struct reader *reader)
{
    if (reader->csv) {
        return get_word(reader);
    }

    const uint8_t *text = get_bytes(reader, strlen(reader->at) + 1);
    return text ? (const char *)text : "";
}

static uint64_t join_seconds(struct reader *reader, uint64_t seconds, uint64_t ns)
{
    expect(reader, seconds < INT64_MAX / NS_PER_SECOND && ns < NS_PER_SECOND);
    return reader->failed ? 0 : seconds * NS_PER_SECOND + ns;
}

/* Digit by digit, since a double cannot hold today's time to the nanosecond. */
static uint64_t get_seconds(struct reader *reader)
{
    char *word = get_word(reader);
    char *end;
    uint64_t seconds = strtoull(word, &end, 10);
    uint64_t ns = 0;

    if (*end == '.') {
        end++;
        for (uint64_t weight = NS_PER_SECOND / 10; isdigit((unsigned char)*end); weight /= 10) {
            ns += weight * (uint64_t)(*end++ - '0');
        }
    }
    expect(reader, isdigit((unsigned char)*word) && !*end);
    return join_seconds(reader, seconds, ns);
}

static uint64_t get_duration(struct reader *reader)
{
    if (reader->csv) {
        return get_seconds(reader);
    }

    uint64_t ticks = get_number(reader, 8);
    expect(reader, ticks <= INT64_MAX);
    return reader->keio ? ticks : ticks >> DURATION_SHIFT;
}

/* A time always comes last, so what is left tells its form. */
static int64_t get_time(struct reader *reader)
{
    if (reader->csv) {
        return (int64_t)get_seconds(reader);
    }
    if (reader->end - reader->at == 8) {
        uint64_t ns = get_number(reader, 8);
        return (int64_t)join_seconds(reader, ns / NS_PER_SECOND, ns % NS_PER_SECOND);
    }

    uint64_t seconds = get_number(reader, 6);
    return (int64_t)join_seconds(reader, seconds, get_number(reader, 4));
}

static struct ieee1451_bytes get_rest(struct reader *reader)
{
    expect(reader, reader->at);
    if (reader->failed) {
        return (struct ieee1451_bytes){0};
    }

    struct ieee1451_bytes rest = {(const uint8_t *)reader->at, (size_t)(reader->end - reader->at)};
    reader->at = reader->csv ? NULL : reader->end;
    return rest;
}

static struct ieee1451_bytes get_address(struct reader *reader)
{
    bool six = get_number(reader, 1) == 2;
    char *room = reader->end + 1;

    if (!reader->csv) {
        return get_rest(reader);
    }
    expect(reader, inet_pton(six ? AF_INET6 : AF_INET, get_word(reader), room) == 1);
    return (struct ieee1451_bytes){(const uint8_t *)room, six ? IPV6_SIZE : 4};
}

static void add_items(struct reader *reader, struct message *message, size_t count,
                      struct message_id tim)
{
    expect(reader, message->count + count <= MESSAGE_MAX_ITEMS);
    if (reader->failed || count == 0) {
        return;
    }
    message->items = reallocate(message->items, message->count + count, sizeof *message->items);
    while (count-- > 0) {
        message->items[message->count++] = (struct message_item){.tim = tim, .text = ""};
    }
}

static void get_channels(struct reader *reader, struct message *message)
{
    begin_list(reader);
    for (size_t i = 0; i < message->count; i++) {
        message->items[i].channel = (uint16_t)get_number(reader, 2);
    }
}

static void get_tims(struct reader *reader, struct message *message)
{
    add_items(reader, message, get_number(reader, 2), message->tim);
    begin_list(reader);
    for (size_t i = 0; i < message->count; i++) {
        message->items[i].tim = get_id(reader);
    }
}

static void get_across(struct reader *reader, struct message *message)
{
    struct message tims = {0};

    get_tims(reader, &tims);
    begin_list(reader);
    for (size_t i = 0; i < tims.count; i++) {
        add_items(reader, message, get_number(reader, 2), tims.items[i].tim);
    }
    get_channels(reader, message);
    free(tims.items);
}

static void get_items(struct reader *reader, struct message *message, enum field field)
{
    if (field == FIELD_ONE || field == FIELD_SEVERAL) {
        message->tim = get_id(reader);
        add_items(reader, message, field == FIELD_ONE ? 1 : get_number(reader, 2), message->tim);
        get_channels(reader, message);
    } else if (field == FIELD_ACROSS) {
        get_across(reader, message);
    } else if (field == FIELD_TIMS) {
        get_tims(reader, message);
    } else {
        begin_list(reader);
        for (size_t i = 0; i < message->count; i++) {
            message->items[i].text = get_text(reader);
        }
    }
    end_list(reader);
}

static void get_field(struct reader *reader, struct message *message, enum field field)
{
    switch (field) {
    case FIELD_ERROR:
        message->error = (uint16_t)get_number(reader, 2);
        break;
    case FIELD_APP:
        message->app = get_id(reader);
        break;
    case FIELD_NCAP:
        message->ncap = get_id(reader);
        break;
    case FIELD_TIM:
        message->tim = get_id(reader);
        break;
    case FIELD_NAME:
        message->name = get_text(reader);
        break;
    case FIELD_PARTING_NAME:
        if (!exhausted(reader)) {
            message->name = get_text(reader);
        }
        break;
    case FIELD_THRESHOLD:
        message->threshold = get_text(reader);
        break;
    case FIELD_ADDRESS:
        message->address = get_address(reader);
        break;
    case FIELD_MODE:
        message->mode = (uint8_t)get_number(reader, 1);
        break;
    case FIELD_ACCESS_CODE:
        message->access_code = (uint8_t)get_number(reader, 1);
        break;
    case FIELD_SUBSCRIPTION:
        message->subscription = (uint16_t)get_number(reader, 2);
        break;
    case FIELD_OFFSET:
        message->offset = (uint32_t)get_number(reader, 4);
        break;
    case FIELD_TEDS:
        message->teds = get_rest(reader);
        break;
    case FIELD_INTERVAL:
        message->interval_ns = get_duration(reader);
        break;
    case FIELD_TIMEOUT:
        message->timeout_ns = get_duration(reader);
        break;
    case FIELD_TIME:
        message->time_ns = get_time(reader);
        break;
    default:
        get_items(reader, message, field);
    }
}

static bool get_header(struct reader *reader, struct message *message)
{
    unsigned type = (unsigned)get_number(reader, 1);
    unsigned id = (unsigned)get_number(reader, 1);
    unsigned kind = (unsigned)get_number(reader, 1);

    get_number(reader, 2); /* Senders disagree on the length; the payload's own is certain. */
    if (reader->failed) {
        return false;
    }
    message->service = type << 8 | id;
    message->kind = kind;
    header_from_keio(&message->service, &message->kind);
    return true;
}

enum message_outcome message_decode(struct message *message, struct ieee1451_bytes payload,
                                    enum message_form form, enum message_dialect dialect)
{
    struct reader reader = {.csv = form == MESSAGE_CSV, .keio = dialect == DIALECT_KEIO};

    *message = (struct message){.name = "", .threshold = ""};
    if (payload.size == 0 || (reader.csv && memchr(payload.data, '\0', payload.size))) {
        return MESSAGE_MALFORMED;
    }

    /* After the payload come a terminator, and room for an address that was sent as text. */
    size_t size = payload.size + 1 + IPV6_SIZE;
    reader.at = memset(buffer_extend(&message->storage, size), 0, size);
    reader.end = reader.at + payload.size;
    memcpy(reader.at, payload.data, payload.size);
    if (!get_header(&reader, message)) {
        return MESSAGE_MALFORMED;
    }

    const uint8_t *fields = layout_of(message->service, message->kind);
    if (!fields) {
        message->app = get_id(&reader);
        message->ncap = get_id(&reader);
        return MESSAGE_UNKNOWN;
    }
    for (; *fields != FIELD_END; fields++) {
        get_field(&reader, message, *fields);
    }
    return !reader.failed && exhausted(&reader) ? MESSAGE_DECODED : MESSAGE_MALFORMED;
}

void message_free(struct message *message)
{
    free(message->items);
    buffer_free(&message->storage);
    *message = (struct message){0};
}
