#include "ncap/petri/store.h"

#include "ncap/explain/priority.h"
#include "ncap/petri/net.h"
#include "support/files.h"
#include "support/memory.h"
#include "support/version.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define FORMAT "ncap-net "
#define FORMAT_VERSION 1
#define SIGNATURE FORMAT "1 "
#define SUFFIX ".net"
#define LONGEST_HEADING 64
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

bool net_name_check(const char *name, struct failure *failure)
{
    size_t length = strspn(name, LETTERS "0123456789-_");

    return (strspn(name, LETTERS) > 0 && name[length] == '\0' && length <= NET_MAX_NAME) ||
           fail(failure,
                "\"%.70s\" cannot name a net; give up to %d letters, digits, - and _, starting "
                "with a letter",
                name, NET_MAX_NAME);
}

static char *path_of(const char *folder, const char *name)
{
    struct buffer path = {0};

    buffer_printf(&path, "%s/%s" SUFFIX, folder, name);
    return path.data;
}

/* Frees the path. */
static bool conclude(bool done, const char *verb, char *path, struct failure *failure)
{
    if (!done) {
        failure_set(failure, "cannot %s %s: %s", verb, path, strerror(errno));
    }
    free(path);
    return done;
}

static bool write_durably(const char *path, int flags, struct ieee1451_bytes bytes, size_t offset)
{
    int descriptor = open(path, O_WRONLY | O_CLOEXEC | flags, 0666);
    size_t written = 0;

    if (descriptor < 0) {
        return false;
    }
    while (written < bytes.size) {
        ssize_t count = pwrite(descriptor, bytes.data + written, bytes.size - written,
                               (off_t)(offset + written));
        if (count <= 0) {
            break;
        }
        written += (size_t)count;
    }
    bool done = written == bytes.size && fdatasync(descriptor) == 0;
    return close(descriptor) == 0 && done;
}

/* The change has been made by now, so a file system that cannot do this does not undo it. */
static void flush_folder(const char *folder)
{
    int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

    if (descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
}

bool net_store_save(const char *folder, const char *name, const struct stored_net *net,
                    struct failure *failure)
{
    struct buffer content = {0};
    struct buffer draft = {0};

    if (!folder_make(folder, failure)) {
        return false;
    }
    char *path = path_of(folder, name);
    buffer_printf(&draft, "%s/.draft", folder);
    buffer_printf(&content, SIGNATURE "%c %s\n", (char)net->state, priority_name(net->priority));
    buffer_add(&content, net->pnml.data, net->pnml.size);
    bool done = write_durably(draft.data, O_CREAT | O_TRUNC, buffer_bytes(&content), 0) &&
                rename(draft.data, path) == 0;
    if (conclude(done, "write", path, failure)) {
        flush_folder(folder);
    } else {
        unlink(draft.data);
    }
    buffer_free(&content);
    buffer_free(&draft);
    return done;
}

bool net_store_set_state(const char *folder, const char *name, enum stored_state state,
                         struct failure *failure)
{
    const uint8_t letter = (uint8_t)state;
    char *path = path_of(folder, name);

    return conclude(write_durably(path, 0, (struct ieee1451_bytes){&letter, 1}, strlen(SIGNATURE)),
                    "write", path, failure);
}

bool net_store_remove(const char *folder, const char *name, struct failure *failure)
{
    char *path = path_of(folder, name);
    bool done = conclude(unlink(path) == 0 || errno == ENOENT, "remove", path, failure);

    flush_folder(folder);
    return done;
}

bool net_store_has(const char *folder, const char *name)
{
    char *path = path_of(folder, name);
    bool found = access(path, F_OK) == 0;

    free(path);
    return found;
}

static bool unpack(struct buffer *content, struct stored_net *net)
{
    char *end = strchr(buffer_text(content), '\n');

    if (end == NULL || strncmp(content->data, SIGNATURE, strlen(SIGNATURE)) != 0) {
        return false;
    }
    const char *state = content->data + strlen(SIGNATURE);
    *end++ = '\0';
    if (strspn(state, "RQS") != 1 || state[1] != ' ' ||
        !priority_parse(state + 2, &net->priority)) {
        return false;
    }
    net->state = (enum stored_state)state[0];
    buffer_add(&net->pnml, end, content->size - (size_t)(end - content->data));
    return true;
}

static bool check_version(const char *path, const char *text, struct failure *failure)
{
    if (strncmp(text, FORMAT, strlen(FORMAT)) != 0) {
        return fail(failure, "%s is damaged", path);
    }
    text += strlen(FORMAT);
    char *version = copy_bytes(text, strcspn(text, " \n"));
    bool known = version_check("installed net", version, FORMAT_VERSION, failure);
    if (!known) {
        failure_prefix(failure, "%s", path);
    }
    free(version);
    return known;
}

bool net_store_load(const char *folder, const char *name, struct stored_net *net,
                    struct failure *failure)
{
    char *path = path_of(folder, name);
    struct buffer content = {0};
    bool done = file_read(path, NET_MAX_SIZE + LONGEST_HEADING, &content, failure) &&
                check_version(path, buffer_text(&content), failure) &&
                (unpack(&content, net) || fail(failure, "%s is damaged", path));

    buffer_free(&content);
    free(path);
    return done;
}

bool net_store_list(const char *folder, struct buffer *names, struct failure *failure)
{
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, NULL, alphasort);

    if (count < 0) {
        return errno == ENOENT || fail(failure, "cannot read %s: %s", folder, strerror(errno));
    }
    for (int i = 0; i < count; i++) {
        char *name = entries[i]->d_name;
        char *suffix = strrchr(name, '.');
        if (suffix != NULL && strcmp(suffix, SUFFIX) == 0) {
            *suffix = '\0';
            if (net_name_check(name, failure)) {
                buffer_add(names, name, strlen(name) + 1);
            }
        }
        free(entries[i]);
    }
    free(entries);
    return true;
}
