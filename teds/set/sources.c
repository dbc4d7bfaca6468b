#include "teds/set/sources.h"

#include "support/memory.h"
#include "teds/set/recognise.h"

#include <stdlib.h>
#include <string.h>

static struct source *new_source(struct sources *sources, const char *prefix, size_t length)
{
    sources->items = reallocate(sources->items, sources->count + 1, sizeof *sources->items);
    sources->items[sources->count] = (struct source){.prefix = copy_bytes(prefix, length)};
    return &sources->items[sources->count++];
}

static struct source *source_for(struct sources *sources, const char *prefix, size_t length,
                                 const char *suffix)
{
    struct buffer key = {0};

    /* No suffix holds a slash. */
    buffer_printf(&key, "%.*s/%s", (int)length, prefix, suffix);
    if (sources->places == NULL) {
        sources->places = json_object();
    }
    if (json_object_get(sources->places, key.data) == NULL) {
        json_object_set_new_nocheck(sources->places, key.data,
                                    json_integer((json_int_t)sources->count));
        new_source(sources, prefix, length)->suffix = copy_text(suffix);
    }
    json_int_t place = json_integer_value(json_object_get(sources->places, key.data));
    buffer_free(&key);
    return &sources->items[place];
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
                       struct ieee1451_bytes bytes, bool quiet)
{
    enum ieee1451_teds2_kind named = IEEE1451_TEDS2_END_USER;
    enum ieee1451_teds2_kind found;

    ieee1451_teds2_kind_at(address, channel, &named);
    bool fixed = ieee1451_teds2_field_at(named, 0) != NULL;
    if (named == IEEE1451_TEDS2_END_USER || named == IEEE1451_TEDS2_EXTENSION ||
        (!fixed && teds_fits(named, bytes)) || !teds_recognise(bytes, &found) || found == named) {
        return true;
    }
    if (!quiet) {
        report("%s: warning: despite its name, this is a %s TEDS", path,
               ieee1451_teds2_kind_name(found));
    }
    return false;
}

void sources_add(struct sources *sources, const char *path, struct ieee1451_bytes bytes)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash != NULL ? slash + 1 : path;
    enum ieee1451_teds2_kind kind = IEEE1451_TEDS2_END_USER;
    uint8_t address;
    uint8_t channel;
    const char *suffix = teds_file_stem_parse(name, &address, &channel);

    if (suffix != NULL && name_holds(path, address, channel, bytes, sources->quiet)) {
        teds_set_put(&source_for(sources, path, (size_t)(name - path), suffix)->set, address,
                     channel, bytes);
        return;
    }
    if (!teds_recognise(bytes, &kind) && teds_fits(kind, bytes) && !sources->quiet) {
        report("%s: warning: neither name nor content tells the kind; taken as an end-user TEDS",
               path);
    }
    add_alone(sources, path, kind, bytes);
}

/* A file that stands alone may be the very TEDS that another source lacks. */
void sources_mark_whole(struct sources *sources)
{
    for (size_t i = 0; i < sources->count; i++) {
        if (sources->items[i].suffix == NULL) {
            return;
        }
    }
    for (size_t i = 0; i < sources->count; i++) {
        struct source *source = &sources->items[i];
        source->whole = sources->count == 1 ||
                        teds_set_find(&source->set, IEEE1451_ADDRESS_TEDS, IEEE1451_GLOBAL) != NULL;
    }
}

void sources_free(struct sources *sources)
{
    for (size_t i = 0; i < sources->count; i++) {
        teds_set_free(&sources->items[i].set);
        free(sources->items[i].prefix);
        free(sources->items[i].suffix);
    }
    free(sources->items);
    json_decref(sources->places);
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
