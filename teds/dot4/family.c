#include "teds/dot4/dot4.h"

#include "teds/dot4/value.h"

#include <string.h>

#define LEAST_MAKER 17
#define PAGE_BYTES 32

/* A bare stream has no checksum, so only its content speaks for it. */
static enum certainty judge_stream(const struct dot4_record *record)
{
    const struct ieee1451_teds4_outline *outline = &record->outline;
    uint32_t maker = (uint32_t)dot4_value(record, "Manufacturer");
    bool known_maker = ieee1451_teds4_maker(maker) != NULL;
    bool whole = record->decoded == IEEE1451_TEDS4_OK;

    if (outline->templates > 0 && (!outline->legacy || known_maker)) {
        return whole ? CERTAINTY_LIKELY : CERTAINTY_POSSIBLE;
    }
    if (known_maker || (whole && outline->templates > 0 && maker >= LEAST_MAKER)) {
        return CERTAINTY_POSSIBLE;
    }
    return outline->failed_id > IEEE1451_TEDS4_LAST_LEGACY &&
                   ieee1451_teds4_template((unsigned)outline->failed_id) != NULL
               ? CERTAINTY_POSSIBLE
               : CERTAINTY_NONE;
}

static enum certainty recognise(const struct teds_file *file)
{
    struct dot4_record record;
    struct failure unused;
    enum certainty certainty;

    if (!dot4_record_read(file, &record, &unused)) {
        bool named = record.image.container == IEEE1451_TEDS4_TED ||
                     record.unpacked == IEEE1451_TEDS4_NO_REGISTER ||
                     (record.unpacked == IEEE1451_TEDS4_BLANK && file->bytes.size > 0 &&
                      file->bytes.size % PAGE_BYTES == 0);
        certainty = named ? CERTAINTY_POSSIBLE : CERTAINTY_NONE;
    } else if (record.image.container == IEEE1451_TEDS4_STREAM ||
               record.unpacked != IEEE1451_TEDS4_OK) {
        certainty = judge_stream(&record);
    } else {
        certainty =
            record.image.container == IEEE1451_TEDS4_TED || judge_stream(&record) != CERTAINTY_NONE
                ? CERTAINTY_SURE
                : CERTAINTY_LIKELY;
    }
    dot4_record_free(&record);
    return certainty;
}

enum form {
    FORM_TEXT,
    FORM_JSON,
    FORM_XML
};

static bool show(const struct teds_files *files, enum form form, struct buffer *out, json_t *array,
                 struct failure *failure)
{
    for (size_t i = 0; i < files->count; i++) {
        struct dot4_record record;
        struct tally uncounted = {0};

        if (!dot4_record_read(&files->items[i], &record, failure)) {
            failure_prefix(failure, "%s", record.path);
            dot4_record_free(&record);
            return false;
        }
        dot4_check_reading(&record, SEVERITY_WARNING, &uncounted);
        if (form == FORM_JSON) {
            json_array_append_new(array, dot4_json(&record));
        } else if (form == FORM_XML) {
            dot4_write(&record, files->raw, out);
        } else {
            buffer_add_text(out, out->size > 0 ? "\n" : "");
            dot4_text(&record, files->raw, out);
        }
        dot4_record_free(&record);
    }
    return true;
}

static bool text(const struct teds_files *files, struct buffer *out, struct failure *failure)
{
    return show(files, FORM_TEXT, out, NULL, failure);
}

static bool json(const struct teds_files *files, json_t *array, struct failure *failure)
{
    return show(files, FORM_JSON, NULL, array, failure);
}

static bool xml(const struct teds_files *files, struct buffer *out, struct failure *failure)
{
    if (files->count != 1) {
        return fail(failure, "--xml takes one 1451.4 TEDS at a time");
    }
    return show(files, FORM_XML, out, NULL, failure);
}

static void check(const struct teds_files *files, struct tally *tally)
{
    for (size_t i = 0; i < files->count; i++) {
        struct dot4_record record;
        struct failure failure;

        tally->teds++;
        if (dot4_record_read(&files->items[i], &record, &failure)) {
            dot4_check_reading(&record, SEVERITY_ERROR, tally);
            dot4_check_sense(&record, SEVERITY_ERROR, tally);
        } else {
            tally_note(tally, SEVERITY_ERROR, record.path, "%s", failure.message);
        }
        dot4_record_free(&record);
    }
}

static void fill_sheet(const struct teds_files *files, struct sheet *sheet)
{
    for (size_t i = 0; i < files->count; i++) {
        struct dot4_record record;
        struct failure unused;

        if (dot4_record_read(&files->items[i], &record, &unused)) {
            buffer_add_text(&sheet->headline, sheet->headline.size > 0 ? "; " : "");
            dot4_headline(&record, &sheet->headline);
            dot4_plot(&record, files->count > 1, sheet);
        }
        dot4_record_free(&record);
    }
}

static bool is_built_name(const char *name)
{
    return strncmp(name, DOT4_STEM, strlen(DOT4_STEM)) == 0 &&
           name + strlen(DOT4_STEM) == strrchr(name, '.');
}

const struct family dot4_family = {
    .standards = "1451.4",
    .roots = DOT4_ROOT,
    .recognise = recognise,
    .text = text,
    .json = json,
    .xml = xml,
    .check = check,
    .sheet = fill_sheet,
    .build = dot4_build,
    .is_built_name = is_built_name,
};
