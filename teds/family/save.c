#include "teds/family/save.h"

#include "teds/formats/memory_image.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

static const char *suffix_of(const char *name)
{
    const char *dot = strrchr(name, '.');

    return dot != NULL ? dot : name + strlen(name);
}

static bool is_stale(const struct family *family, const struct teds_files *written,
                     const char *name)
{
    bool same_form = false;

    for (size_t i = 0; i < written->count; i++) {
        if (strcmp(written->items[i].path, name) == 0) {
            return false;
        }
        same_form |= strcmp(suffix_of(written->items[i].path), suffix_of(name)) == 0;
    }
    return same_form && family->is_built_name(name);
}

static bool remove_stale(const struct family *family, const struct teds_files *written,
                         const char *folder, struct failure *failure)
{
    DIR *listing = opendir(folder);
    bool good = listing != NULL || fail(failure, "%s: %s", folder, strerror(errno));

    for (const struct dirent *entry; good && (entry = readdir(listing)) != NULL;) {
        good = !is_stale(family, written, entry->d_name) ||
               unlinkat(dirfd(listing), entry->d_name, 0) == 0 ||
               fail(failure, "cannot remove %s/%s: %s", folder, entry->d_name, strerror(errno));
    }
    if (listing != NULL) {
        closedir(listing);
    }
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
    bool good = file_batch_write(&batch, folder, failure) &&
                (family->is_built_name == NULL || remove_stale(family, written, folder, failure));
    file_batch_free(&batch);
    teds_files_free(&encoded);
    return good;
}
