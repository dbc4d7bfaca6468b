#include "teds/family/save.h"

#include "teds/formats/memory_image.h"

#include <string.h>

static const char *suffix_of(const char *name)
{
    const char *dot = strrchr(name, '.');

    return dot != NULL ? dot : name + strlen(name);
}

/* As the keys of an object: every file's name, and its suffix. */
static json_t *names_and_suffixes(const struct teds_files *files)
{
    json_t *keys = json_object();

    for (size_t i = 0; i < files->count; i++) {
        json_object_set_new(keys, files->items[i].path, json_true());
        json_object_set_new(keys, suffix_of(files->items[i].path), json_true());
    }
    return keys;
}

struct fresh_files {
    const struct family *family;
    json_t *keys;
};

static bool is_stale(const char *name, const void *context)
{
    const struct fresh_files *fresh = context;

    return json_object_get(fresh->keys, name) == NULL &&
           json_object_get(fresh->keys, suffix_of(name)) != NULL &&
           fresh->family->is_built_name(name);
}

static bool remove_stale(const struct family *family, const struct teds_files *written,
                         const char *folder, struct failure *failure)
{
    struct fresh_files fresh = {family, names_and_suffixes(written)};
    bool good = folder_prune(folder, is_stale, &fresh, failure);

    json_decref(fresh.keys);
    return good;
}

static void add_encoded(struct teds_files *out, const struct teds_file *file,
                        const struct teds_encoding *encoding)
{
    struct buffer name = {0};
    struct buffer content = {0};

    buffer_add(&name, file->path, (size_t)(suffix_of(file->path) - file->path));
    buffer_add_text(&name, encoding->suffix);
    encoding->encode(buffer_bytes(&file->bytes), &content);
    teds_files_add(out, name.data, buffer_bytes(&content));
    buffer_free(&content);
    buffer_free(&name);
}

bool save_files(const struct family *family, const struct teds_files *files, const char *format,
                const char *folder, struct failure *failure)
{
    const struct teds_encoding *encoding = format != NULL ? memory_image_encoding(format) : NULL;
    struct teds_files encoded = {0};
    struct file_batch batch = {0};

    for (size_t i = 0; encoding != NULL && i < files->count; i++) {
        add_encoded(&encoded, &files->items[i], encoding);
    }
    const struct teds_files *written = encoding != NULL ? &encoded : files;
    for (size_t i = 0; i < written->count; i++) {
        file_batch_add(&batch, written->items[i].path, buffer_bytes(&written->items[i].bytes));
    }
    bool good =
        file_batch_write(&batch, folder, failure) && remove_stale(family, written, folder, failure);
    file_batch_free(&batch);
    teds_files_free(&encoded);
    return good;
}
