#include "support/files.h"

#include "support/memory.h"

#include <dirent.h>
#include <errno.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MOST_OPEN_FOLDERS 8

struct batched_file {
    char *name;
    uint8_t *content;
    size_t size;
};

bool file_read(const char *path, size_t limit, struct buffer *content, struct failure *failure)
{
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rbe");
    char piece[16384];
    size_t total = 0;
    size_t size = 0;

    if (file == NULL) {
        return fail(failure, "%s: %s", path, strerror(errno));
    }
    while (total <= limit && (size = fread(piece, 1, sizeof piece, file)) > 0) {
        buffer_add(content, piece, size);
        total += size;
    }
    int error = ferror(file) ? errno : 0;
    if (file != stdin) {
        fclose(file);
    }
    if (error != 0) {
        return fail(failure, "%s: %s", path, strerror(error));
    }
    if (total > limit) {
        return fail(failure, "%s: larger than the limit of %zu bytes", path, limit);
    }
    return true;
}

static bool is_folder(const char *path)
{
    struct stat status;

    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool folder_make(const char *path, struct failure *failure)
{
    size_t length = strlen(path);
    int error = length == 0 ? ENOENT : 0;

    for (size_t end = 1; end <= length && error == 0; end++) {
        if (end < length && path[end] != '/') {
            continue;
        }
        char *part = copy_bytes(path, end);
        if (mkdir(part, 0777) != 0) {
            int cause = errno == EEXIST ? ENOTDIR : errno;
            error = is_folder(part) ? 0 : cause;
        }
        free(part);
    }
    return error == 0 || fail(failure, "cannot make the folder %s: %s", path, strerror(error));
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

void folder_remove(const char *path)
{
    nftw(path, remove_entry, MOST_OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

void file_batch_add(struct file_batch *batch, const char *name, struct ieee1451_bytes content)
{
    batch->files = reallocate(batch->files, batch->count + 1, sizeof *batch->files);
    batch->files[batch->count++] = (struct batched_file){
        .name = copy_text(name),
        .content = copy_bytes(content.data, content.size),
        .size = content.size,
    };
}

struct placement {
    struct buffer temporary;
    struct buffer final;
};

static bool write_temporary(const struct batched_file *file, const struct placement *place)
{
    if (is_folder(place->final.data)) {
        errno = EISDIR;
        return false;
    }
    FILE *out = fopen(place->temporary.data, "wbe");
    if (out == NULL) {
        return false;
    }
    bool written = fwrite(file->content, 1, file->size, out) == file->size;
    return fclose(out) == 0 && written;
}

bool file_batch_write(const struct file_batch *batch, const char *folder, struct failure *failure)
{
    struct placement *places = allocate(batch->count, sizeof *places);
    bool good = folder_make(folder, failure);
    size_t begun = 0;

    for (; good && begun < batch->count; begun++) {
        const struct batched_file *file = &batch->files[begun];
        struct placement *place = &places[begun];
        buffer_printf(&place->temporary, "%s/.%s.%ld", folder, file->name, (long)getpid());
        buffer_printf(&place->final, "%s/%s", folder, file->name);
        good = write_temporary(file, place) ||
               fail(failure, "cannot write %s: %s", place->final.data, strerror(errno));
    }
    for (size_t i = 0; i < begun; i++) {
        if (good && rename(places[i].temporary.data, places[i].final.data) != 0) {
            good = fail(failure, "cannot write %s: %s", places[i].final.data, strerror(errno));
        }
        if (!good) {
            unlink(places[i].temporary.data);
        }
        buffer_free(&places[i].temporary);
        buffer_free(&places[i].final);
    }
    free(places);
    return good;
}

void file_batch_free(struct file_batch *batch)
{
    for (size_t i = 0; i < batch->count; i++) {
        free(batch->files[i].name);
        free(batch->files[i].content);
    }
    free(batch->files);
    *batch = (struct file_batch){0};
}

bool folder_prune(const char *folder, bool (*is_stale)(const char *name, const void *context),
                  const void *context, struct failure *failure)
{
    DIR *listing = opendir(folder);
    const struct dirent *entry = NULL;
    bool good = true;

    if (listing == NULL) {
        return fail(failure, "%s: %s", folder, strerror(errno));
    }
    while (good && (entry = readdir(listing)) != NULL) {
        if (is_stale(entry->d_name, context) && unlinkat(dirfd(listing), entry->d_name, 0) != 0) {
            good = fail(failure, "cannot remove %s/%s: %s", folder, entry->d_name, strerror(errno));
        }
    }
    closedir(listing);
    return good;
}
