/* Every element of a site file, and the order in which a site starts. */
#include "ncap/assembly/assembly.h"

#include "ncap/control/controller.h"
#include "ncap/fleet/element.h"
#include "ncap/journal/journal.h"
#include "ncap/modbus/binding.h"
#include "ncap/peer/element.h"
#include "ncap/petri/element.h"
#include "ncap/petri/nets.h"
#include "ncap/rules/element.h"
#include "ncap/site/elements.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>

#define SITE_VERSION 1
#define SITE_MAX_CHILDREN 2000

static const struct top_element {
    const char *name;
    bool repeats;
    void (*read)(struct site *site, const struct xml_element *element);
} top_elements[] = {
    /* One row for each kind, in any order. */
    {"log", false, site_read_log},       {"modbus", false, site_read_modbus},
    {"net", true, site_read_net},        {"plc", true, site_read_plc},
    {"stim", true, site_read_stim},      {"on-off", true, site_read_on_off},
    {"pid", true, site_read_pid},        {"history", false, site_read_history},
    {"server", false, site_read_server}, {"peer", true, site_read_peer},
    {"mqtt", false, site_read_mqtt},     {"fleet", false, site_read_fleet},
    {"rules", true, site_read_rules},    {"watchdog", true, site_read_watchdog},
};

static void read_root(struct site *site)
{
    struct buffer children = {0};

    xml_version(site->root, "site", SITE_VERSION);
    for (size_t i = 0; i < COUNT_OF(top_elements); i++) {
        buffer_printf(&children, "%s%s%s", i > 0 ? " " : "", top_elements[i].name,
                      top_elements[i].repeats ? "*" : "");
    }
    xml_allow(site->root, "version name notice state", children.data);
    buffer_free(&children);
    site->name = xml_text(site->root, "name");
    site->notice = xml_text(site->root, "notice");
    site->history.folder = site_path(site, site->root, "state");
}

/* Each is compared with those before it, and objects are looked up by going through them. */
static bool has_room_for_children(const struct xml_element *parent)
{
    size_t count = 0;

    for (const struct xml_element *at = parent->children; at != NULL; at = at->next) {
        if (++count > SITE_MAX_CHILDREN) {
            xml_refuse(at, NULL, "a <%s> may hold at most %d elements", parent->name,
                       SITE_MAX_CHILDREN);
            return false;
        }
    }
    return true;
}

static void read_element(struct site *site, const struct xml_element *element)
{
    /* Rules have an index, and a limit of their own. */
    if (strcmp(element->name, "rules") != 0 && !has_room_for_children(element)) {
        return;
    }
    for (size_t i = 0; i < COUNT_OF(top_elements); i++) {
        if (strcmp(element->name, top_elements[i].name) == 0) {
            top_elements[i].read(site, element);
        }
    }
}

/* Absolute, so that a link is the same to history wherever the server is started from. */
static bool find_folder(struct site *site, const char *path, struct failure *failure)
{
    char *copy = copy_text(path);

    site->folder = realpath(dirname(copy), NULL);
    bool found = site->folder != NULL || fail(failure, "%s: %s", path, strerror(errno));
    free(copy);
    return found;
}

bool site_load(struct site *site, const char *path, struct failure *failure)
{
    site->path = path;
    site->root = xml_open(path, "site", failure);
    if (site->root == NULL || !find_folder(site, path, failure)) {
        return false;
    }
    read_root(site);
    has_room_for_children(site->root);
    for (const struct xml_element *element = site->root->children;
         element != NULL && xml_ok(element); element = element->next) {
        read_element(site, element);
    }
    if (xml_ok(site->root)) {
        return true;
    }
    xml_close(site->root, failure);
    site->root = NULL;
    return false;
}

bool site_start(struct site *site, struct host *host, struct failure *failure)
{
    if (site->history.wanted && site->history.folder == NULL) {
        return fail(failure, "the site asks for history but names no state folder; "
                             "give --state DIR, or <site state=\"DIR\"/>");
    }
    if (site->needs_state != NULL && site->history.folder == NULL) {
        return fail(failure,
                    "the site needs a state folder (%s); "
                    "give --state DIR, or <site state=\"DIR\"/>",
                    site->needs_state);
    }
    if (site->history.folder != NULL && !site->is_under_test &&
        !history_open(host, &site->history, failure)) {
        return false;
    }
    /* After history, which locks the folder. */
    if (!journal_open(host, site->history.folder, site->log_entries, failure)) {
        return false;
    }
    site->nets = nets_open(host, site->history.folder);
    for (struct site_part *part = site->parts; part != NULL; part = part->next) {
        if (!part->start(part, host, failure)) {
            return false;
        }
    }
    if (site->mqtt.url != NULL && !site->is_under_test &&
        !binding_start(host, &site->mqtt, failure)) {
        return false;
    }
    if (!site->is_under_test) {
        problems_watch(host);
    }
    /* Added late, so that it is stopped early, while all that it needs still works. */
    site_join_host(site, host);
    return nets_restore(site->nets, failure);
}

void site_free(struct site *site)
{
    struct failure ignored;

    nets_free(site->nets);
    while (site->parts != NULL) {
        struct site_part *part = site->parts;
        site->parts = part->next;
        part->free(part);
    }
    for (size_t i = 0; i < site->path_count; i++) {
        free(site->paths[i]);
    }
    free(site->paths);
    free(site->mqtt.fixed_ids);
    free(site->folder);
    if (site->root != NULL) {
        xml_close(site->root, &ignored);
    }
}
