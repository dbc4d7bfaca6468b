/* IEEE 1451.0 as a row of the table. */
#include "teds/dot0/dot0.h"

#include "support/memory.h"
#include "teds/description/loader.h"
#include "teds/description/notation.h"
#include "teds/dot0/convert.h"

#include <stdlib.h>
#include <string.h>

static enum certainty recognise(const struct teds_file *file)
{
    struct ieee1451_bytes bytes = buffer_bytes(&file->bytes);
    struct ieee1451_teds0 teds;

    if (ieee1451_teds0_open(bytes, &teds) == IEEE1451_OK) {
        return CERTAINTY_SURE;
    }
    /* A bare data block, or one inside a damaged envelope. */
    for (size_t start = 0; start <= IEEE1451_TEDS_LENGTH_SIZE && start < bytes.size;
         start += IEEE1451_TEDS_LENGTH_SIZE) {
        struct ieee1451_bytes block = {bytes.data + start, bytes.size - start};
        if ((start == 0 || bytes.data[0] == 0) &&
            ieee1451_teds0_open_block(block, &teds) != IEEE1451_ERROR_UNSUPPORTED) {
            return CERTAINTY_LIKELY;
        }
    }
    return CERTAINTY_NONE;
}

static void add_converted(const struct dot0_set *set, const char *standard,
                          struct teds_files *files)
{
    for (size_t i = 0; i < set->count; i++) {
        char stem[TEDS_NAME_SIZE];
        struct buffer name = {0};
        dot0_file_stem(set->images[i].access_code, set->images[i].channel, stem);
        buffer_printf(&name, "%s.bin", stem);
        teds_files_add(files, name.data, buffer_bytes(&set->images[i].bytes));
        buffer_free(&name);
    }
    for (size_t i = 0; i < set->loss_count; i++) {
        report("warning: not carried over to %s from %s", standard, set->losses[i]);
    }
}

static bool build_stim(struct xml_element *root, const struct build_request *request,
                       struct teds_files *files, struct failure *failure)
{
    bool is_2024 = is_among(request->standard, "1451.0-2024");
    struct description *description = allocate(1, sizeof *description);
    struct buffer uuid = {0};
    struct dot0_set set;
    bool has_long_uuid = is_2024 && request->uuid != NULL &&
                         hex_parse(request->uuid, &uuid, failure) &&
                         uuid.size == IEEE1451_TEDS0_UUID_2024_SIZE;
    struct description_overrides overrides = {has_long_uuid ? NULL : request->uuid,
                                              request->serial};

    if (overrides.uuid != NULL && is_2024 && uuid.size != IEEE1451_UUID_SIZE) {
        xml_refuse(root, NULL, "--uuid takes 32 hex digits for 1451.0-2024, or a STIM's 20");
    }
    bool good = load_document(root, &overrides, LOAD_PARTIAL, description, failure) &&
                dot0_convert(&description->teds,
                             is_2024 ? IEEE1451_TEDS0_EDITION_2024 : IEEE1451_TEDS0_EDITION_2007,
                             has_long_uuid ? buffer_bytes(&uuid).data : NULL, &set, failure);
    if (good) {
        add_converted(&set, request->standard, files);
        dot0_set_free(&set);
    }
    buffer_free(&uuid);
    description_free(description);
    free(description);
    return good;
}

static bool build(struct xml_element *root, const struct build_request *request,
                  struct teds_files *files, struct failure *failure)
{
    if (strcmp(root->name, DOT0_ROOT) != 0) {
        return build_stim(root, request, files, failure);
    }
    if (request->uuid != NULL || request->serial != NULL) {
        xml_refuse(root, NULL, "--uuid and --serial go only with a <stim> description");
    }
    dot0_read_xml(root, files);
    for (size_t i = 0; request->standard != NULL && i < files->count; i++) {
        struct record record;
        if (record_open(&files->items[i], &record, failure) &&
            !is_among(request->standard, record_standard(&record))) {
            xml_refuse(root, NULL,
                       "%s is of %s; only a <stim> description builds for either edition",
                       files->items[i].path, record_standard(&record));
        }
    }
    return xml_close(root, failure);
}

static bool is_built_name(const char *name)
{
    for (unsigned code = 0; code <= UINT8_MAX; code++) {
        char stem[TEDS_NAME_SIZE];
        dot0_file_stem((uint8_t)code, 0, stem);
        if (strncmp(name, stem, strlen(stem)) != 0) {
            continue;
        }
        const char *rest = name + strlen(stem);
        size_t digits = *rest == '-' ? strspn(rest + 1, "0123456789") : 0;
        if (rest + (digits > 0 ? digits + 1 : 0) == strrchr(name, '.')) {
            return true;
        }
    }
    return false;
}

const struct family dot0_family = {
    .standards = DOT0_STANDARDS,
    .roots = DOT0_ROOT " stim",
    .recognise = recognise,
    .text = dot0_text,
    .json = dot0_json,
    .xml = dot0_xml,
    .check = dot0_check,
    .sheet = dot0_sheet,
    .build = build,
    .is_built_name = is_built_name,
};
