/* Intel HEX. The records may come in any order and start anywhere, but must leave no gap. */
#include "teds/set/hex_text.h"

#include <stdlib.h>
#include <string.h>

#define HEAD_SIZE 4 /* length, offset and type */

enum {
    TYPE_DATA,
    TYPE_END,
    TYPE_SEGMENT,
    TYPE_START_SEGMENT,
    TYPE_PAGE,
    TYPE_START
};

struct piece {
    uint64_t address;
    size_t size;
    const char *digits;
};

static bool read_record(struct hex_text *text, struct buffer *record)
{
    size_t digits = *text->at == ':' ? strspn(text->at + 1, HEX_DIGITS) : 0;
    struct hex_text pairs = {text->at + 1, record, NULL};
    unsigned sum = 0;

    if (*text->at == '\0') {
        return fail(text->failure, "Intel HEX without its end record; the file is cut short");
    }
    buffer_truncate(record, 0);
    take_pairs(&pairs, digits);
    const uint8_t *bytes = buffer_bytes(record).data;
    if (record->size <= HEAD_SIZE || digits != 2 * (HEAD_SIZE + bytes[0] + (size_t)1)) {
        return fail(text->failure, "not an Intel HEX record, or not as long as it says");
    }
    for (size_t i = 0; i < record->size; i++) {
        sum += bytes[i];
    }
    if (sum % 256 != 0) {
        return fail(text->failure, "the checksum of this Intel HEX record is wrong");
    }
    if (bytes[3] > TYPE_START ||
        ((bytes[3] == TYPE_SEGMENT || bytes[3] == TYPE_PAGE) && bytes[0] != 2)) {
        return fail(text->failure, "Intel HEX has no such record of type %02X", bytes[3]);
    }
    text->at = pairs.at;
    return true;
}

static bool read_pieces(struct hex_text *text, struct buffer *pieces)
{
    struct buffer record = {0};
    uint64_t base = 0;
    bool ended = false;

    while (!ended && read_record(text, &record)) {
        const uint8_t *bytes = buffer_bytes(&record).data;

        if (bytes[3] == TYPE_DATA && bytes[0] > 0) {
            struct piece piece = {base + (unsigned)(bytes[1] << 8 | bytes[2]), bytes[0],
                                  text->at - 2 * (bytes[0] + (size_t)1)};
            buffer_add(pieces, &piece, sizeof piece);
        } else if (bytes[3] == TYPE_SEGMENT || bytes[3] == TYPE_PAGE) {
            base = (uint64_t)(bytes[4] << 8 | bytes[5]) << (bytes[3] == TYPE_PAGE ? 16 : 4);
        }
        ended = bytes[3] == TYPE_END;
        skip_blanks(text);
    }
    buffer_free(&record);
    return ended && (*text->at == '\0' || fail(text->failure, "this follows the end record"));
}

static int by_address(const void *left, const void *right)
{
    const struct piece *one = left;
    const struct piece *other = right;

    return (one->address > other->address) - (one->address < other->address);
}

static bool join(struct hex_text *text, struct piece *pieces, size_t count)
{
    qsort(pieces, count, sizeof *pieces, by_address);
    for (size_t i = 0; i < count; i++) {
        unsigned long long expected = pieces[0].address + text->bytes->size;
        unsigned long long address = pieces[i].address;

        text->at = pieces[i].digits;
        if (address < expected) {
            return fail(text->failure, "address 0x%llX is given twice", address);
        }
        if (address > expected) {
            return fail(text->failure, "a gap: no record gives addresses 0x%llX to 0x%llX",
                        expected, address - 1);
        }
        take_pairs(text, 2 * pieces[i].size);
    }
    return true;
}

bool read_intel_hex(struct hex_text *text)
{
    struct buffer pieces = {0};
    bool good =
        read_pieces(text, &pieces) &&
        (pieces.size == 0 || join(text, (void *)pieces.data, pieces.size / sizeof(struct piece)));

    buffer_free(&pieces);
    return good;
}
