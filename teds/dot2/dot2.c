/* IEEE 1451.2 as a row of the table. */
#include "teds/dot2/dot2.h"

#include "support/memory.h"
#include "support/text.h"
#include "teds/description/loader.h"
#include "teds/dot2/sheet.h"
#include "teds/family/save.h"
#include "teds/formats/c_tables.h"
#include "teds/formats/vhdl.h"
#include "teds/set/recognise.h"
#include "teds/set/sources.h"
#include "teds/set/syntax.h"
#include "teds/show/show.h"

#include <stdlib.h>
#include <string.h>

/* A TEDS of 1451.0 has the same frame, and may pass for a Channel TEDS with bytes to spare. */
static bool has_spare_bytes(enum ieee1451_teds2_kind kind, struct ieee1451_bytes bytes)
{
    struct ieee1451_teds2_channel channel = {0};

    if (kind == IEEE1451_TEDS2_CHANNEL) {
        ieee1451_teds2_channel_decode(bytes, &channel);
    }
    return channel.spare.size > 0;
}

static enum certainty recognise(const struct teds_file *file)
{
    struct ieee1451_bytes bytes = buffer_bytes(&file->bytes);
    const char *slash = strrchr(file->path, '/');
    enum ieee1451_teds2_kind kind;
    uint8_t address;
    uint8_t channel;

    if (teds_recognise(bytes, &kind) && !has_spare_bytes(kind, bytes)) {
        return ieee1451_teds2_check(kind, bytes) == IEEE1451_OK ? CERTAINTY_SURE : CERTAINTY_LIKELY;
    }
    bool named = teds_file_stem_parse(slash != NULL ? slash + 1 : file->path, &address, &channel);
    bool short_length = bytes.size >= 2 && bytes.data[0] == 0 && bytes.data[1] == 0;
    return named || short_length ? CERTAINTY_POSSIBLE : CERTAINTY_NONE;
}

static struct sources sources_of(const struct teds_files *files, bool quiet)
{
    struct sources sources = {.quiet = quiet};

    for (size_t i = 0; i < files->count; i++) {
        sources_add(&sources, files->items[i].path, buffer_bytes(&files->items[i].bytes));
    }
    if (files->whole) {
        sources_mark_whole(&sources);
    }
    return sources;
}

struct output {
    struct buffer *text;
    json_t *array; /* one of the two is NULL */
};

static bool add_json(json_t *array, const struct teds_image *image, const char *path,
                     bool channel_known, struct failure *failure)
{
    json_t *object = show_json(image, failure);
    struct buffer name = {0};

    if (object == NULL) {
        return false;
    }
    if (!channel_known) {
        json_object_set_new(object, "channel", json_null());
    }
    text_as_utf8(&name, path, strlen(path));
    json_object_set_new(object, "file", json_string(buffer_text(&name)));
    buffer_free(&name);
    json_array_append_new(array, object);
    return true;
}

static bool add_image(struct output *output, const struct source *source, struct teds_image image,
                      struct failure *failure)
{
    char *path = source_path(source, image.address, image.channel);
    bool channel_known = source->suffix != NULL || image.kind == IEEE1451_TEDS2_META ||
                         image.kind == IEEE1451_TEDS2_META_ID;
    bool good;

    if (!channel_known) {
        image.channel = IEEE1451_GLOBAL;
    }
    if (check_syntax(&image, failure) == IEEE1451_ERROR_CHECKSUM) {
        report("%s: warning: %s", path, failure->message);
    }
    if (output->text == NULL) {
        good = add_json(output->array, &image, path, channel_known, failure);
    } else {
        buffer_add_text(output->text, output->text->size > 0 ? "\n" : "");
        text_for_terminal(output->text, path, strlen(path));
        buffer_add_text(output->text, ": ");
        good = show_text(&image, &source->set, output->text, failure);
    }
    if (!good) {
        failure_prefix(failure, "%s", path);
    }
    free(path);
    return good;
}

static bool add_images(struct output *output, const struct teds_files *files,
                       struct failure *failure)
{
    struct sources sources = sources_of(files, false);
    bool good = true;

    for (size_t i = 0; i < sources.count; i++) {
        const struct source *source = &sources.items[i];
        for (size_t k = 0; good && k < source->set.count; k++) {
            good = add_image(output, source, source->set.images[k], failure);
        }
    }
    sources_free(&sources);
    return good;
}

static bool text(const struct teds_files *files, struct buffer *out, struct failure *failure)
{
    return add_images(&(struct output){.text = out}, files, failure);
}

static bool json(const struct teds_files *files, json_t *array, struct failure *failure)
{
    return add_images(&(struct output){.array = array}, files, failure);
}

static bool add_xml(struct buffer *xml, const struct sources *sources, struct failure *failure)
{
    const struct source *source = sources->items;

    if (sources->count != 1) {
        return fail(failure, "--xml takes the TEDS of one STIM: files in one folder, named as teds "
                             "build names them");
    }
    for (size_t i = 0; i < source->set.count; i++) {
        const struct teds_image *image = &source->set.images[i];
        enum ieee1451_error error = check_syntax(image, failure);
        char *path = source_path(source, image->address, image->channel);
        if (error == IEEE1451_ERROR_CHECKSUM) {
            report("%s: warning: %s", path, failure->message);
        } else if (error != IEEE1451_OK) {
            failure_prefix(failure, "%s: no description builds back to these bytes", path);
            free(path);
            return false;
        }
        free(path);
    }
    return description_write(&source->set, xml, failure);
}

static bool xml(const struct teds_files *files, struct buffer *out, struct failure *failure)
{
    struct sources sources = sources_of(files, false);
    bool good = add_xml(out, &sources, failure);

    sources_free(&sources);
    return good;
}

static void check_source(const struct source *source, struct tally *tally)
{
    struct findings findings = {0};

    check_set(&source->set, source->whole, &findings);
    for (size_t i = 0; i < findings.count; i++) {
        struct finding finding = findings.items[i];
        char *path = source_path(source, finding.address, finding.channel);
        if (source->suffix == NULL) {
            finding.channel = IEEE1451_GLOBAL;
        }
        finding_report(&finding, path);
        free(path);
    }
    tally->teds += source->set.count;
    tally->errors += findings.errors;
    tally->warnings += findings.count - findings.errors;
    findings_free(&findings);
}

static void check(const struct teds_files *files, struct tally *tally)
{
    struct sources sources = sources_of(files, false);

    for (size_t i = 0; i < sources.count; i++) {
        check_source(&sources.items[i], tally);
    }
    sources_free(&sources);
}

static void sheet(const struct teds_files *files, struct sheet *out)
{
    struct sources sources = sources_of(files, true);

    for (size_t i = 0; i < sources.count; i++) {
        dot2_sheet(&sources.items[i], out);
    }
    sources_free(&sources);
}

static bool build(struct xml_element *root, const struct build_request *request,
                  struct teds_files *files, struct failure *failure)
{
    struct description_overrides overrides = {request->uuid, request->serial};
    struct description *description = allocate(1, sizeof *description);
    bool good = load_document(root, &overrides, LOAD_PARTIAL, description, failure);

    for (size_t i = 0; good && i < description->teds.count; i++) {
        const struct teds_image *image = &description->teds.images[i];
        struct buffer name = {0};
        char stem[TEDS_NAME_SIZE];
        teds_file_stem(image->address, image->channel, stem);
        buffer_printf(&name, "%s.bin", stem);
        teds_files_add(files, name.data, image->bytes);
        buffer_free(&name);
    }
    description_free(description);
    free(description);
    return good;
}

static bool save(const struct teds_files *files, const struct build_request *request,
                 const char *folder, struct failure *failure)
{
    struct teds_set set = {0};
    uint8_t address;
    uint8_t channel;

    if (request->format == NULL || is_among(request->format, PLAIN_FORMATS)) {
        return save_files(&dot2_family, files, request->format, folder, failure);
    }
    for (size_t i = 0; i < files->count; i++) {
        if (teds_file_stem_parse(files->items[i].path, &address, &channel) != NULL) {
            teds_set_put(&set, address, channel, buffer_bytes(&files->items[i].bytes));
        }
    }
    bool good = is_among(request->format, "vhdl") ? vhdl_save(&set, folder, failure)
                : request->name != NULL ? c_tables_save_as(&set, request->name, folder, failure)
                                        : c_tables_save(&set, folder, failure);
    teds_set_free(&set);
    return good;
}

static bool is_built_name(const char *name)
{
    uint8_t address;
    uint8_t channel;
    const char *rest = teds_file_stem_parse(name, &address, &channel);

    return rest != NULL && rest == strrchr(name, '.');
}

const struct family dot2_family = {
    .standards = "1451.2",
    .roots = "stim",
    .formats = "vhdl c",
    .recognise = recognise,
    .text = text,
    .json = json,
    .xml = xml,
    .check = check,
    .sheet = sheet,
    .build = build,
    .save = save,
    .is_built_name = is_built_name,
};
