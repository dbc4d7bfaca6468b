/* Whole files in and out. */
#ifndef SUPPORT_FILES_H
#define SUPPORT_FILES_H

#include "support/buffer.h"

/* Adds the file, or standard input for "-", to `content`. Refuses more than `limit` bytes. */
bool file_read(const char *path, size_t limit, struct buffer *content, struct failure *failure);

/* Makes the folder and its parents, if need be. */
bool folder_make(const char *path, struct failure *failure);

/* Removes the folder with all that is in it, as far as it can. Links are not followed. */
void folder_remove(const char *path);

/* Removes each file of the folder whose name `is_stale` picks. */
bool folder_prune(const char *folder, bool (*is_stale)(const char *name, const void *context),
                  const void *context, struct failure *failure);

/* Files that appear in a folder together or not at all. Start from {0}. */
struct file_batch {
    struct batched_file *files;
    size_t count;
};

/* Copies both the name and the content. */
void file_batch_add(struct file_batch *batch, const char *name, struct ieee1451_bytes content);

/* Makes the folder, writes every file under a temporary name, and only then renames them. */
bool file_batch_write(const struct file_batch *batch, const char *folder, struct failure *failure);

void file_batch_free(struct file_batch *batch);

#endif
