/* Checks 1451.0 TEDS: each one's tuples, their sense, and that a TIM's agree. */
#include "support/memory.h"
#include "teds/dot0/dot0.h"

#include <math.h>
#include <stdlib.h>

#define CALIBRATION_SUPPLIED 1

struct inspection {
    const struct teds_files *files;
    struct records all;
    struct record record;
    struct tally *tally;
    uint32_t channels; /* what the Meta-TEDS says, or UINT32_MAX */
};

#define WARN(at, ...)                                                                              \
    tally_note((at)->tally, SEVERITY_WARNING, (at)->record.file->path, __VA_ARGS__)
#define REFUSE(at, ...)                                                                            \
    tally_note((at)->tally, SEVERITY_ERROR, (at)->record.file->path, __VA_ARGS__)

static void check_members(const struct inspection *at, struct ieee1451_teds0_tuples tuples,
                          const struct ieee1451_teds0_field *block)
{
    const char *place = block != NULL ? block->name : "the TEDS";
    size_t counts[UINT8_MAX + 1] = {0};
    struct ieee1451_teds0_tuple tuple;

    while (ieee1451_teds0_tuple_next(&tuples, &tuple)) {
        counts[tuple.type]++;
    }
    for (unsigned type = 0; type <= UINT8_MAX; type++) {
        const struct ieee1451_teds0_field *field =
            ieee1451_teds0_field_find(&at->record.teds.id, (uint8_t)type);
        if (field == NULL || !ieee1451_teds0_belongs(field, block)) {
            continue;
        }
        if (counts[type] == 0 && (field->flags & IEEE1451_TEDS0_TUPLE_EXPECTED)) {
            WARN(at, "%s lacks %s", place, field->name);
        }
        if (counts[type] > 1 && !(field->flags & IEEE1451_TEDS0_TUPLE_REPEATS)) {
            WARN(at, "%s has %s %zu times; the first counts", place, field->name, counts[type]);
        }
    }
}

static void check_value(const struct inspection *at, const struct entry *entry)
{
    const struct ieee1451_teds0_field *field = entry->field;

    if (field->form <= IEEE1451_TEDS0_FORM_U32 && entry->value.bytes.size != field->form) {
        WARN(at, "%s has a size of %zu, not %d", field->name, entry->value.bytes.size, field->form);
    }
    if (field->meaning == IEEE1451_MEANS_SECONDS && entry_number(&at->record, entry, 0) < 0) {
        REFUSE(at, "%s is a negative time", field->name);
    }
    if (field->meaning >= IEEE1451_MEANS_CHANNEL_TYPE && entry_word(&at->record, entry) == NULL) {
        WARN(at, "%s has the unknown value %.0f", field->name, entry_number(&at->record, entry, 0));
    }
    for (size_t i = 0; field->form == IEEE1451_TEDS0_FORM_U16_ARRAY && i < entry_count(entry);
         i++) {
        double member = entry_number(&at->record, entry, i);
        if (member < 1 || member > at->channels) {
            REFUSE(at, "%s names channel %.0f, which the TIM does not have", field->name, member);
        }
    }
}

static void check_tuples(const struct inspection *at)
{
    struct walk walk = walk_start(&at->record);
    struct entry entry;

    check_members(at, at->record.teds.tuples, NULL);
    while (walk_next(&walk, &entry)) {
        const struct ieee1451_teds0_field *block = walk.blocks[walk.depth];
        if (entry.field == NULL) {
            if (entry.type < IEEE1451_TEDS0_FIRST_MANUFACTURER_TYPE) {
                WARN(at, "type %d is unknown, and not a manufacturer's", entry.type);
            }
        } else if (!entry.is_in_place) {
            WARN(at, "a stray %s, %s %s", entry.field->name, block != NULL ? "inside" : "outside",
                 block != NULL ? block->name : "its block");
        } else if (entry_is_block(&entry)) {
            check_members(at, entry.value, entry.field);
        } else if (entry.is_readable) {
            check_value(at, &entry);
        } else if (entry.field->form == IEEE1451_TEDS0_FORM_BLOCK) {
            WARN(at, "%s does not hold whole tuples", entry.field->name);
        } else {
            REFUSE(at, "%s cannot be read from its %zu bytes", entry.field->name,
                   entry.value.bytes.size);
        }
    }
}

/* A channel and a calibration give these three the same types. */
static void check_limits(const struct inspection *at)
{
    struct ieee1451_teds0_tuples all = at->record.teds.tuples;
    float lower = NAN;
    float upper = NAN;
    float uncertainty = 0;

    float_in(all, IEEE1451_TEDS0_CHANNEL_LOWER_LIMIT, &lower);
    float_in(all, IEEE1451_TEDS0_CHANNEL_UPPER_LIMIT, &upper);
    float_in(all, IEEE1451_TEDS0_CHANNEL_UNCERTAINTY, &uncertainty);
    if (lower > upper) {
        REFUSE(at, "LowLimit, %g, is above HiLimit, %g", lower, upper);
    }
    if (uncertainty < 0) {
        REFUSE(at, "OError is negative");
    }
}

static void check_channel(const struct inspection *at)
{
    struct ieee1451_teds0_tuples all = at->record.teds.tuples;
    struct ieee1451_teds0_tuples sample =
        ieee1451_teds0_tuple_find(all, IEEE1451_TEDS0_CHANNEL_SAMPLE);
    uint32_t model = IEEE1451_MODEL_INTEGER;
    uint32_t key = 0;
    uint32_t bits = 0;
    uint32_t length;
    struct record other;

    check_limits(at);
    unsigned_in(sample, IEEE1451_TEDS0_CHANNEL_MODEL, &model);
    unsigned_in(sample, IEEE1451_TEDS0_CHANNEL_BITS, &bits);
    if (unsigned_in(sample, IEEE1451_TEDS0_CHANNEL_MODEL_LENGTH, &length)) {
        if (bits > 8ULL * length) {
            REFUSE(at, "SigBits, %u, do not fit a ModLenth of %u", bits, length);
        }
        if ((model == IEEE1451_MODEL_SINGLE && length != sizeof(float)) ||
            (model == IEEE1451_MODEL_DOUBLE && length != sizeof(double))) {
            REFUSE(at, "a ModLenth of %u does not suit the floats of DatModel %u", length, model);
        }
    }
    unsigned_in(all, IEEE1451_TEDS0_CHANNEL_CALIBRATION_KEY, &key);
    if (at->files->whole && key == CALIBRATION_SUPPLIED &&
        record_find(&at->all, IEEE1451_TEDS0_CALIBRATION, at->record.channel, &other) == 0) {
        REFUSE(at, "CalKey promises a Calibration TEDS, but there is none");
    }
}

static void check_calibration(const struct inspection *at)
{
    struct ieee1451_teds0_calibration calibration;
    struct pool pool;

    check_limits(at);
    pool_init(&pool, 2 * IEEE1451_TEDS_MAX_SIZE);
    enum ieee1451_error error =
        ieee1451_teds0_calibration_decode(&at->record.teds, &pool.memory, &calibration);
    if (error == IEEE1451_ERROR_UNSUPPORTED) {
        WARN(at, "the curve is not checked: it has OConvert, IConvert, or a count over 255");
    } else if (error != IEEE1451_OK) {
        REFUSE(at, "there is no usable curve: it takes either LinOnly, or XdcrBlk with rising "
                   "boundaries and a CoefBlk of finite coefficients for every cell");
    }
    for (size_t i = 0; error == IEEE1451_OK && i < calibration.curve.input_count; i++) {
        if (calibration.curve.channels[i] > at->channels) {
            REFUSE(at, "an input is channel %d, which the TIM does not have",
                   calibration.curve.channels[i]);
        }
    }
    pool_free(&pool);
}

static void check_meta(const struct inspection *at)
{
    const struct ieee1451_teds0 *teds = &at->record.teds;
    struct ieee1451_bytes uuid =
        ieee1451_teds0_tuple_find(teds->tuples, IEEE1451_TEDS0_META_UUID).bytes;
    size_t wanted = teds->id.edition == IEEE1451_TEDS0_EDITION_2024 ? IEEE1451_TEDS0_UUID_2024_SIZE
                                                                    : IEEE1451_UUID_SIZE;

    if (uuid.data != NULL && uuid.size != wanted) {
        WARN(at, "the UUID has %zu bytes; that of %s has %zu", uuid.size,
             record_standard(&at->record), wanted);
    }
}

static void check_texts(const struct inspection *at)
{
    struct ieee1451_teds0_text text;
    enum ieee1451_error error;
    size_t count = 0;

    while ((error = ieee1451_teds0_text_decode(&at->record.teds, count, &text)) == IEEE1451_OK) {
        count++;
    }
    if (error != IEEE1451_ERROR_NOT_FOUND) {
        REFUSE(at, "the Length of DirBlock %zu does not fit the text", count + 1);
    }
}

static void check_record(const struct inspection *at)
{
    record_check_envelope(&at->record, SEVERITY_ERROR, at->tally);
    check_tuples(at);
    if (at->record.channel > at->channels) {
        REFUSE(at, "it is of channel %u, but MaxChan is %u", at->record.channel, at->channels);
    }
    switch (at->record.teds.id.access_code) {
    case IEEE1451_TEDS0_META:
        check_meta(at);
        break;
    case IEEE1451_TEDS0_CHANNEL:
        check_channel(at);
        break;
    case IEEE1451_TEDS0_CALIBRATION:
        check_calibration(at);
        break;
    default:
        check_texts(at);
    }
}

void dot0_check(const struct teds_files *files, struct tally *tally)
{
    struct inspection at = {.files = files, .all = records_of(files), .tally = tally};
    struct failure failure;
    struct record meta;
    size_t metas = record_find(&at.all, IEEE1451_TEDS0_META, 0, &meta);
    bool is_one_tim = files->whole && metas == 1;
    uint32_t promised = UINT32_MAX;
    size_t channels = 0;

    if (is_one_tim) {
        unsigned_in(meta.teds.tuples, IEEE1451_TEDS0_META_CHANNELS, &promised);
    }
    for (size_t i = 0; i < files->count; i++) {
        tally->teds++;
        if (!record_open(&files->items[i], &at.record, &failure)) {
            tally_note(tally, SEVERITY_ERROR, files->items[i].path, "%s", failure.message);
            continue;
        }
        const struct ieee1451_teds0 *teds = &at.record.teds;
        at.channels = promised;
        if (teds->id.access_code == IEEE1451_TEDS0_META) {
            unsigned_in(teds->tuples, IEEE1451_TEDS0_META_CHANNELS, &at.channels);
        }
        check_record(&at);
        channels += teds->id.access_code == IEEE1451_TEDS0_CHANNEL;
        if (is_one_tim && teds->id.edition != meta.teds.id.edition) {
            WARN(&at, "it is of another edition than the Meta-TEDS");
        }
    }
    if (promised != UINT32_MAX && channels != promised) {
        tally_note(tally, SEVERITY_ERROR, meta.file->path,
                   "MaxChan is %u, but the folder has %zu TransducerChannel TEDS", promised,
                   channels);
    }
    if (files->whole && files->count > 0 && metas != 1) {
        tally_note(tally, SEVERITY_WARNING, files->items[0].path,
                   "its folder has %zu Meta-TEDS, so it is not checked as one TIM", metas);
    }
    free(at.all.items);
}
