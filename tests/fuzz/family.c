#include "tests/fuzz/family.h"

#include "support/memory.h"
#include "teds/sheet/difference.h"
#include "teds/sheet/html.h"

#include <stdlib.h>
#include <string.h>

#define MOST_FILES 16
#define ENVELOPE_SIZE (IEEE1451_TEDS_LENGTH_SIZE + IEEE1451_TEDS_CHECKSUM_SIZE)

static void seal(struct buffer *teds)
{
    if (teds->size >= ENVELOPE_SIZE) {
        size_t size = teds->size - ENVELOPE_SIZE;
        uint8_t *body = copy_bytes(teds->data + IEEE1451_TEDS_LENGTH_SIZE, size);

        ieee1451_teds_encode((struct ieee1451_bytes){body, size}, (uint8_t *)teds->data,
                             teds->size);
        free(body);
    }
}

void fuzz_take_files(struct ieee1451_bytes *input, struct teds_files *files)
{
    while (input->size > 0 && files->count < MOST_FILES) {
        struct ieee1451_bytes part = fuzz_take_until(input, FUZZ_PART);
        struct ieee1451_bytes line = fuzz_take_until(&part, "\n");
        bool as_it_is = line.size > 0 && line.data[line.size - 1] == '!';
        char *name = copy_bytes(line.data, line.size - as_it_is);

        teds_files_add(files, name, part);
        if (!as_it_is) {
            seal(&files->items[files->count - 1].bytes);
        }
        free(name);
    }
}

void fuzz_fill_set(const struct teds_files *files, struct teds_set *set)
{
    uint8_t address;
    uint8_t channel;

    for (size_t i = 0; i < files->count; i++) {
        if (teds_file_stem_parse(files->items[i].path, &address, &channel) != NULL) {
            teds_set_put(set, address, channel, buffer_bytes(&files->items[i].bytes));
        }
    }
}

bool fuzz_are_sealed(const struct teds_files *files)
{
    struct ieee1451_bytes body;

    for (size_t i = 0; i < files->count; i++) {
        if (ieee1451_teds_open(buffer_bytes(&files->items[i].bytes), &body) != IEEE1451_OK) {
            return false;
        }
    }
    return true;
}

static void require_printable(const struct buffer *text)
{
    for (size_t i = 0; i < text->size; i++) {
        REQUIRE((uint8_t)text->data[i] >= ' ' || text->data[i] == '\n');
    }
}

static void show_as_text(const struct input *input)
{
    struct inputs inputs = {.items = (struct input *)input, .count = 1};
    struct buffer out = {0};
    struct failure failure;

    if (input->family->text(&input->files, &out, &failure)) {
        require_printable(&out);
        buffer_truncate(&out, 0);
        REQUIRE_SUCCESS(html_sheet(&inputs, &out, &failure), &failure);
        REQUIRE(strstr(buffer_text(&out), "<script") == NULL);
    }
    buffer_free(&out);
}

static void show_as_json(const struct input *input)
{
    json_t *array = json_array();
    struct failure failure;

    if (input->family->json(&input->files, array, &failure)) {
        REQUIRE(json_array_size(array) > 0 && json_dumpb(array, NULL, 0, 0) > 0);
    }
    json_decref(array);
}

static bool holds(const struct teds_files *files, const struct teds_file *wanted)
{
    for (size_t i = 0; i < files->count; i++) {
        if (fuzz_same(buffer_bytes(&files->items[i].bytes), buffer_bytes(&wanted->bytes))) {
            return true;
        }
    }
    return false;
}

static void build_back(const struct input *input, const struct buffer *xml)
{
    struct failure failure;
    struct teds_files built = {0};
    struct xml_element *root = xml_open_bytes("shown", buffer_bytes(xml), NULL, &failure);

    REQUIRE_SUCCESS(root != NULL, &failure);
    REQUIRE_SUCCESS(input->family->build(root, &(struct build_request){0}, &built, &failure),
                    &failure);
    REQUIRE(built.count > 0);
    for (size_t i = 0; i < built.count; i++) {
        REQUIRE(holds(&input->files, &built.items[i]));
    }
    teds_files_free(&built);
}

static void compare_ends(const struct input *input)
{
    const struct teds_files *files = &input->files;
    struct input first = {input->family, {.items = files->items, .count = 1}};
    struct input last = {input->family, {.items = &files->items[files->count - 1], .count = 1}};
    struct buffer out = {0};
    struct failure failure;

    if (add_differences(&first, &last, &out, &failure)) {
        REQUIRE(fuzz_same(buffer_bytes(&first.files.items->bytes),
                          buffer_bytes(&last.files.items->bytes)) == (out.size == 0));
        require_printable(&out);
    }
    buffer_free(&out);
}

void fuzz_show(const struct family *family, const struct teds_files *files, bool intact)
{
    struct input input = {family, *files};
    struct buffer xml = {0};
    struct failure failure;

    if (files->count == 0) {
        return;
    }
    family->check(files, &(struct tally){0});
    show_as_text(&input);
    show_as_json(&input);
    compare_ends(&input);
    if (family->xml(files, &xml, &failure) && intact) {
        build_back(&input, &xml);
    }
    buffer_free(&xml);
}
