/* The site file's <modbus>, and the options that stand for it. */
#include "ncap/modbus/binding.h"
#include "ncap/modbus/listener.h"
#include "ncap/site/stim.h"

#include <stdlib.h>

#define DEFAULT_CONNECTIONS 32
#define MOST_CONNECTIONS 256

struct site_modbus {
    struct site_part part;
    struct site *site;
    struct listener listener;
};

static bool start(struct site_part *part, struct host *host, struct failure *failure)
{
    struct site_modbus *self = CONTAINER_OF(part, struct site_modbus, part);
    const char *folder = self->site->history.folder;

    if (!pins_load(&self->listener.map.pins, folder, failure) ||
        !listener_start(&self->listener, host, failure)) {
        return false;
    }
    if (folder == NULL && self->site->link_count > 0) {
        report("warning: without --state, Modbus cannot notice a STIM swapped across a restart");
    }
    return true;
}

static void release(struct site_part *part)
{
    struct site_modbus *self = CONTAINER_OF(part, struct site_modbus, part);

    listener_free(&self->listener);
    pins_free(&self->listener.map.pins);
    free(self->listener.map.entries);
    free(self);
}

static struct listener *listener_of(struct site *site)
{
    if (site->modbus == NULL) {
        site->modbus = allocate(1, sizeof *site->modbus);
        *site->modbus = (struct site_modbus){
            .part = {start, release},
            .site = site,
            .listener = {.address = {"127.0.0.1", MODBUS_TCP_DEFAULT_PORT},
                         .max_connections = DEFAULT_CONNECTIONS},
        };
        site_add(site, &site->modbus->part);
    }
    return &site->modbus->listener;
}

static void read_entry(struct map *map, const struct xml_element *element)
{
    if (!xml_allow(element, "tag! address! table type scale unit", "")) {
        return;
    }
    struct map_entry entry = {point_read(element), xml_text(element, "tag")};
    const struct point *point = &entry.point;

    for (size_t i = 0; i < map->count; i++) {
        const struct point *other = &map->entries[i].point;
        if (other->table == point->table && other->address < point->address + point_width(point) &&
            point->address < other->address + point_width(other)) {
            xml_refuse(element, "address", "%s %u overlaps \"%.60s\"", table_name(point->table),
                       point->address, map->entries[i].tag);
        }
    }
    map->entries[map->count++] = entry;
}

void site_read_modbus(struct site *site, const struct xml_element *element)
{
    if (!xml_allow(element, "listen writes anybody word-order max-connections", "register*")) {
        return;
    }
    struct listener *listener = listener_of(site);
    const char *listen = xml_text(element, "listen");
    struct failure failure;
    int64_t most = DEFAULT_CONNECTIONS;

    if (listen != NULL && !listen_address_parse(listen, &listener->address, &failure)) {
        xml_refuse(element, "listen", "listen: %s", failure.message);
    }
    xml_flag(element, "writes", &listener->writes);
    xml_flag(element, "anybody", &listener->anybody);
    xml_integer(element, "max-connections", 1, MOST_CONNECTIONS, &most);
    listener->max_connections = (unsigned)most;
    listener->map.low_word_first = point_read_word_order(element);
    listener->map.entries = allocate(xml_count(element, "register") + 1, sizeof(struct map_entry));
    for (const struct xml_element *at = xml_child(element, "register"); at; at = xml_next(at)) {
        read_entry(&listener->map, at);
    }
}

bool site_override_modbus(struct site *site, const struct modbus_overrides *overrides,
                          struct failure *failure)
{
    if (site->modbus == NULL && overrides->listen == NULL) {
        return (!overrides->writes && !overrides->anybody) ||
               fail(failure, "no Modbus server is asked for; give --modbus HOST:PORT");
    }
    struct listener *listener = listener_of(site);

    listener->writes |= overrides->writes;
    listener->anybody |= overrides->anybody;
    return overrides->listen == NULL ||
           listen_address_parse(overrides->listen, &listener->address, failure);
}

bool site_modbus_address(const struct site *site, struct listen_address *address)
{
    if (site->modbus != NULL) {
        *address = site->modbus->listener.address;
    }
    return site->modbus != NULL;
}

static bool is_link(const struct site *site, const struct site_part *part)
{
    const struct site_stim *stim = site->stims;

    while (stim != NULL && &stim->part != part) {
        stim = stim->next;
    }
    return stim != NULL;
}

static bool open_links(struct site *site, struct host *host, struct failure *failure)
{
    for (struct site_part *part = site->parts; part != NULL; part = part->next) {
        if (is_link(site, part) && !part->start(part, host, failure)) {
            return false;
        }
    }
    host_settle(host, IEEE1451_NEVER);
    return !host->interrupted || fail(failure, "interrupted");
}

bool site_describe_modbus(struct site *site, struct buffer *out, struct failure *failure)
{
    struct map *map = &listener_of(site)->map;
    struct host host;

    if (map->count > 0) {
        map_describe(map, out);
        return true;
    }
    if (!pins_load(&map->pins, site->history.folder, failure) || !host_open(&host, NULL, failure)) {
        return false;
    }
    bool opened = open_links(site, &host, failure);
    if (opened) {
        map->host = &host;
        map_describe(map, out);
        map->host = NULL;
    }
    host_close(&host);
    return opened;
}
