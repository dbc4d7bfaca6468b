#include "teds/set/sources.h"

#include "support/memory.h"
#include "teds/set/dump.h"
#include "teds/set/recognise.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static struct source *new_source(struct sources *sources, const char *prefix, size_t length)
{
    sources->items = reallocate(sources->items, sources->count + 1, sizeof *sources->items);
    sources->items[sources->count] = (struct source){.prefix = copy_bytes(prefix, length)};
    return &sources->items[sources->count++];
}

static struct source *source_for(struct sources *sources, const char *prefix, size_t length,
                                 const char *suffix)
{
    for (size_t i = 0; i < sources->count; i++) {
        struct source *source = &sources->items[i];
        if (source->suffix != NULL && strcmp(source->suffix, suffix) == 0 &&
            strlen(source->prefix) == length && strncmp(source->prefix, prefix, length) == 0) {
            return source;
        }
    }
    struct source *source = new_source(sources, prefix, length);
    source->suffix = copy_text(suffix);
    return source;
}

static void add_alone(struct sources *sources, const char *path, enum ieee1451_teds2_kind kind,
                      struct ieee1451_bytes bytes)
{
    uint8_t address = ieee1451_teds2_address(kind);
    enum ieee1451_teds2_kind on_stim;
    bool global = ieee1451_teds2_kind_at(address, IEEE1451_GLOBAL, &on_stim) && on_stim == kind;

    teds_set_put(&new_source(sources, path, strlen(path))->set, address,
                 global ? IEEE1451_GLOBAL : 1, bytes);
}

/* The name decides, unless the content is plainly of another kind. */
static bool name_holds(const char *path, uint8_t address, uint8_t channel,
                       struct ieee1451_bytes bytes)
{
    enum ieee1451_teds2_kind named = IEEE1451_TEDS2_END_USER;
    enum ieee1451_teds2_kind found;

    ieee1451_teds2_kind_at(address, channel, &named);
    bool fixed = ieee1451_teds2_field(named, 0) != NULL;
    if (named == IEEE1451_TEDS2_END_USER || named == IEEE1451_TEDS2_EXTENSION ||
        (!fixed && teds_fits(named, bytes)) || !teds_recognise(bytes, &found) || found == named) {
        return true;
    }
    report("%s: warning: despite its name, this is a %s TEDS", path,
           ieee1451_teds2_kind_name(found));
    return false;
}

static void add_bytes(struct sources *sources, const char *path, struct ieee1451_bytes bytes)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash != NULL ? slash + 1 : path;
    enum ieee1451_teds2_kind kind = IEEE1451_TEDS2_END_USER;
    uint8_t address;
    uint8_t channel;
    const char *suffix = teds_file_stem_parse(name, &address, &channel);

    if (suffix != NULL && name_holds(path, address, channel, bytes)) {
        teds_set_put(&source_for(sources, path, (size_t)(name - path), suffix)->set, address,
                     channel, bytes);
        return;
    }
    if (!teds_recognise(bytes, &kind) && teds_fits(kind, bytes)) {
        report("%s: warning: neither name nor content tells the kind; taken as an end-user TEDS",
               path);
    }
    add_alone(sources, path, kind, bytes);
}

static bool add_file(struct sources *sources, const char *path, struct failure *failure)
{
    struct buffer bytes = {0};
    bool good = dump_read(path, &bytes, failure);

    if (good) {
        add_bytes(sources, path, buffer_bytes(&bytes));
    }
    buffer_free(&bytes);
    return good;
}

static int is_dump(const struct dirent *entry)
{
    const char *dot = strrchr(entry->d_name, '.');

    return entry->d_name[0] != '.' && dot != NULL &&
           (strcasecmp(dot, ".bin") == 0 || strcasecmp(dot, ".hex") == 0);
}

/* A file that stands alone may be the very TEDS that another source lacks. */
static void mark_whole(struct sources *sources, size_t first)
{
    for (size_t i = first; i < sources->count; i++) {
        if (sources->items[i].suffix == NULL) {
            return;
        }
    }
    for (size_t i = first; i < sources->count; i++) {
        struct source *source = &sources->items[i];
        source->whole = sources->count - first == 1 ||
                        teds_set_find(&source->set, IEEE1451_ADDRESS_TEDS, IEEE1451_GLOBAL) != NULL;
    }
}

static bool add_folder(struct sources *sources, const char *folder, struct failure *failure)
{
    struct dirent **entries;
    int count = scandir(folder, &entries, is_dump, versionsort);
    const char *separator = folder[strlen(folder) - 1] == '/' ? "" : "/";
    size_t first = sources->count;

    if (count < 0) {
        return fail(failure, "%s: %s", folder, strerror(errno));
    }
    bool good = count > 0 || fail(failure, "%s: holds no .bin or .hex files", folder);
    for (int i = 0; i < count; i++) {
        struct buffer path = {0};
        buffer_printf(&path, "%s%s%s", folder, separator, entries[i]->d_name);
        good = good && add_file(sources, path.data, failure);
        buffer_free(&path);
        free(entries[i]);
    }
    free(entries);
    if (good) {
        mark_whole(sources, first);
    }
    return good;
}

bool sources_add(struct sources *sources, const char *path, struct failure *failure)
{
    struct stat status;

    if (strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
        return add_folder(sources, path, failure);
    }
    return add_file(sources, path, failure);
}

void sources_free(struct sources *sources)
{
    for (size_t i = 0; i < sources->count; i++) {
        teds_set_free(&sources->items[i].set);
        free(sources->items[i].prefix);
        free(sources->items[i].suffix);
    }
    free(sources->items);
    *sources = (struct sources){0};
}

char *source_path(const struct source *source, uint8_t address, uint8_t channel)
{
    struct buffer path = {0};
    char stem[TEDS_NAME_SIZE];

    if (source->suffix == NULL) {
        return copy_text(source->prefix);
    }
    teds_file_stem(address, channel, stem);
    buffer_printf(&path, "%s%s%s", source->prefix, stem, source->suffix);
    return path.data;
}
