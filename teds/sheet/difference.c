#include "teds/sheet/difference.h"

#include "support/memory.h"
#include "support/text.h"
#include "teds/sheet/rows.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define ABSENT "(absent)"
#define SLIGHT 1e-5 /* a relative change that six digits of text may round away */

/* One side's fields: for each file's path, an object of names and values. */
struct side {
    const struct input *input;
    json_t *shown;
    json_t *exact;   /* from the JSON form, and only made if needed */
    json_t *by_path; /* these three give places among the files: by the path as it is shown, */
    json_t *by_name; /* without its folder, */
    json_t *by_stem; /* and without its suffix too */
};

static json_t *fields_of(json_t *files, const char *path)
{
    if (json_object_get(files, path) == NULL) {
        json_object_set_new_nocheck(files, path, json_object());
    }
    return json_object_get(files, path);
}

/* A name that comes again is numbered. */
static void put_field(json_t *fields, json_t *repeats, const char *owner, const char *label,
                      const char *value)
{
    struct buffer name = {0};

    buffer_printf(&name, "%s%s%s", owner, *owner != '\0' ? ": " : "", label);
    json_int_t count = json_integer_value(json_object_get(repeats, name.data)) + 1;
    json_object_set_new_nocheck(repeats, name.data, json_integer(count));
    if (count > 1) {
        buffer_printf(&name, " (%" JSON_INTEGER_FORMAT ")", count);
    }
    json_object_set_new_nocheck(fields, name.data, json_string_nocheck(value));
    buffer_free(&name);
}

static const struct teds_file *file_at(const struct side *side, const json_t *places,
                                       const char *key, size_t length)
{
    char *copy = copy_bytes(key, length);
    const json_t *place = json_object_get(places, copy);

    free(copy);
    return place != NULL ? &side->input->files.items[json_integer_value(place)] : NULL;
}

/* The file that a heading names, or NULL. Moves the heading past its path. */
static const char *file_headed(const struct side *side, const char **heading)
{
    for (const char *end = strstr(*heading, ": "); end != NULL; end = strstr(end + 1, ": ")) {
        const struct teds_file *file =
            file_at(side, side->by_path, *heading, (size_t)(end - *heading));
        if (file != NULL) {
            *heading = end + 2;
            return file->path;
        }
    }
    return NULL;
}

static void put_rows(struct side *side, const struct rows *rows)
{
    json_t *fields = fields_of(side->shown, side->input->files.items->path);
    json_t *repeats = json_object();
    const char *owner = "";
    const char *label = "";

    for (size_t i = 0; i < rows->count; i++) {
        const struct row *row = &rows->items[i];
        const char *heading = row->label;
        const char *path = row->indent == 0 ? file_headed(side, &heading) : NULL;

        if (path != NULL) {
            fields = fields_of(side->shown, path);
            json_object_clear(repeats);
            put_field(fields, repeats, "", "TEDS", heading);
            owner = "";
        } else if (row->value[0] == '\0') {
            put_field(fields, repeats, "", row->label, "present");
            owner = row->indent == 0 ? row->label : owner;
        } else {
            label = row->label[0] != '\0' ? row->label : label;
            put_field(fields, repeats, owner, label, row->value);
        }
    }
    json_decref(repeats);
}

static bool read_shown(struct side *side, struct failure *failure)
{
    struct buffer text = {0};
    bool good = side->input->family->text(&side->input->files, &text, failure);
    struct rows rows = rows_of(buffer_text(&text));

    put_rows(side, &rows);
    rows_free(&rows);
    buffer_free(&text);
    return good;
}

static void flatten(json_t *fields, struct buffer *name, json_t *value)
{
    size_t length = name->size;
    const char *key;
    json_t *member;

    json_object_foreach(value, key, member)
    {
        if (length > 0 || !is_among(key, "file checksum channel")) {
            buffer_printf(name, "%s%s", length > 0 ? "." : "", key);
            flatten(fields, name, member);
            buffer_truncate(name, length);
        }
    }
    for (size_t i = 0; i < json_array_size(value); i++) {
        buffer_printf(name, "[%zu]", i);
        flatten(fields, name, json_array_get(value, i));
        buffer_truncate(name, length);
    }
    if (!json_is_object(value) && !json_is_array(value)) {
        char *text = json_dumps(value, JSON_ENCODE_ANY | JSON_ENSURE_ASCII |
                                           JSON_REAL_PRECISION(FLT_DECIMAL_DIG));
        struct buffer label = {0};

        buffer_printf(&label, "as stored: %s", buffer_text(name));
        json_object_set_new_nocheck(fields, label.data,
                                    json_string_nocheck(text != NULL ? text : ABSENT));
        buffer_free(&label);
        free(text);
    }
}

static json_t *exact_fields(struct side *side, const char *path)
{
    if (side->exact == NULL) {
        json_t *array = json_array();
        struct failure unused; /* the text was made from the same bytes */

        side->exact = json_object();
        side->input->family->json(&side->input->files, array, &unused);
        for (size_t i = 0; i < json_array_size(array); i++) {
            json_t *teds = json_array_get(array, i);
            const char *file = json_string_value(json_object_get(teds, "file"));
            struct buffer name = {0};
            flatten(fields_of(side->exact, file != NULL ? file : path), &name, teds);
            buffer_free(&name);
        }
        json_decref(array);
    }
    return fields_of(side->exact, path);
}

static void add_change(struct buffer *out, const char *name, const char *before, const char *after)
{
    buffer_printf(out, "  %-25s  %s -> %s\n", name, before, after);
}

static void compare_fields(json_t *before, json_t *after, struct buffer *out)
{
    const char *name;
    json_t *value;

    json_object_foreach(before, name, value)
    {
        json_t *other = json_object_get(after, name);
        if (!json_equal(value, other)) {
            add_change(out, name, json_string_value(value),
                       other != NULL ? json_string_value(other) : ABSENT);
        }
    }
    json_object_foreach(after, name, value)
    {
        if (json_object_get(before, name) == NULL) {
            add_change(out, name, ABSENT, json_string_value(value));
        }
    }
}

static bool differ_slightly(const char *before, const char *after)
{
    json_t *one = json_loads(before, JSON_DECODE_ANY, NULL);
    json_t *other = json_loads(after, JSON_DECODE_ANY, NULL);
    double change = fabs(json_real_value(one) - json_real_value(other));
    bool slight = change > 0 && change <= SLIGHT * fabs(json_real_value(one));

    json_decref(one);
    json_decref(other);
    return slight;
}

static void compare_closely(json_t *before, json_t *after, struct buffer *out)
{
    const char *name;
    json_t *value;

    json_object_foreach(before, name, value)
    {
        const char *other = json_string_value(json_object_get(after, name));
        if (other != NULL && differ_slightly(json_string_value(value), other)) {
            add_change(out, name, json_string_value(value), other);
        }
    }
}

static void add_path(struct buffer *out, const struct teds_file *file, const char *after)
{
    const char *path = file != NULL ? file->path : ABSENT;

    text_for_terminal(out, path, strlen(path));
    buffer_add_text(out, after);
}

/* What the text rounds away is sought in the exact values, and last in the bytes. */
static void compare_files(struct side sides[2], const struct teds_file *before,
                          const struct teds_file *after, struct buffer *out)
{
    size_t same = 0;

    while (same < before->bytes.size && same < after->bytes.size &&
           before->bytes.data[same] == after->bytes.data[same]) {
        same++;
    }
    if (same == before->bytes.size && same == after->bytes.size) {
        return;
    }
    add_path(out, before, " -> ");
    add_path(out, after, "\n");
    size_t start = out->size;
    compare_fields(fields_of(sides[0].shown, before->path), fields_of(sides[1].shown, after->path),
                   out);
    json_t *exact_before = exact_fields(&sides[0], before->path);
    json_t *exact_after = exact_fields(&sides[1], after->path);
    if (out->size == start) {
        compare_fields(exact_before, exact_after, out);
    } else {
        compare_closely(exact_before, exact_after, out);
    }
    if (out->size == start) {
        buffer_printf(out, "  no field differs, but the bytes do, first at offset %zu\n", same);
    }
}

/* The name without its folder, and the length of that without its suffix. */
static const char *stem_of(const char *path, size_t *length)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash != NULL ? slash + 1 : path;
    const char *dot = strrchr(name, '.');

    *length = dot != NULL ? (size_t)(dot - name) : strlen(name);
    return name;
}

static const struct teds_file *namesake(const struct teds_file *file, const struct side *side)
{
    size_t length;
    const char *name = stem_of(file->path, &length);
    const struct teds_file *found = file_at(side, side->by_name, name, strlen(name));

    return found != NULL ? found : file_at(side, side->by_stem, name, length);
}

/* Of files with the same key, the first keeps it. */
static void put_place(json_t *places, const char *key, size_t length, size_t place)
{
    char *copy = copy_bytes(key, length);

    if (json_object_get(places, copy) == NULL) {
        json_object_set_new_nocheck(places, copy, json_integer((json_int_t)place));
    }
    free(copy);
}

static struct side side_of(const struct input *input)
{
    struct side side = {.input = input,
                        .shown = json_object(),
                        .by_path = json_object(),
                        .by_name = json_object(),
                        .by_stem = json_object()};

    for (size_t i = 0; i < input->files.count; i++) {
        const char *path = input->files.items[i].path;
        struct buffer shown = {0};
        size_t length;
        const char *name = stem_of(path, &length);

        text_for_terminal(&shown, path, strlen(path));
        put_place(side.by_path, buffer_text(&shown), shown.size, i);
        put_place(side.by_name, name, strlen(name), i);
        put_place(side.by_stem, name, length, i);
        buffer_free(&shown);
    }
    return side;
}

/* A file given by itself is compared with its namesake in a folder, and the rest are let be. */
static void compare_sides(struct side sides[2], struct buffer *out)
{
    const struct teds_files *before = &sides[0].input->files;
    const struct teds_files *after = &sides[1].input->files;

    if (before->count == 1 && after->count == 1) {
        compare_files(sides, before->items, after->items, out);
        return;
    }
    for (size_t i = 0; i < before->count; i++) {
        const struct teds_file *other = namesake(&before->items[i], &sides[1]);
        if (other != NULL) {
            compare_files(sides, &before->items[i], other, out);
        } else if (after->whole) {
            add_path(out, &before->items[i], " -> " ABSENT "\n");
        }
    }
    for (size_t i = 0; before->whole && i < after->count; i++) {
        if (namesake(&after->items[i], &sides[0]) == NULL) {
            add_path(out, NULL, " -> ");
            add_path(out, &after->items[i], "\n");
        }
    }
}

bool add_differences(const struct input *before, const struct input *after, struct buffer *out,
                     struct failure *failure)
{
    struct side sides[] = {side_of(before), side_of(after)};
    bool good = read_shown(&sides[0], failure) && read_shown(&sides[1], failure);

    if (good) {
        compare_sides(sides, out);
    }
    for (size_t i = 0; i < 2; i++) {
        json_decref(sides[i].shown);
        json_decref(sides[i].exact);
        json_decref(sides[i].by_path);
        json_decref(sides[i].by_name);
        json_decref(sides[i].by_stem);
    }
    return good;
}
