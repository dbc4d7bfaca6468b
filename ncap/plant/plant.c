/* The sites' lives. */
#include "ncap/plant/members.h"

#include "ncap/assembly/assembly.h"
#include "support/clock.h"
#include "support/files.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define CONNECTING_NS (5 * SECOND_NS)
#define VIRTUAL_START_NS (1000 * SECOND_NS)

struct host *plant_host(const struct plant *plant, size_t index)
{
    return plant->members[index].runs ? &plant->members[index].host : NULL;
}

static bool load(struct member *member, struct failure *failure)
{
    struct site *site = &member->site;

    site_init(site);
    member->is_loaded = true;
    if (!site_load(site, member->origin.path, failure)) {
        return false;
    }
    site->history.folder = member->state.data;
    site->is_under_test = true;
    return true;
}

static bool start(struct member *member, struct failure *failure)
{
    if (!member_join(member, failure) || !host_open(&member->host, ncap_routes, failure)) {
        return false;
    }
    member->runs = true;
    member->host.wait = member_wait;
    return site_start(&member->site, &member->host, failure);
}

static void free_wires_from(struct plant *plant, size_t index)
{
    for (struct peer_wire **place = &plant->wires; *place != NULL;) {
        struct peer_wire *wire = *place;
        if (wire->near == index) {
            *place = wire->next;
            peer_wire_free(wire);
        } else {
            place = &wire->next;
        }
    }
}

static void stop(struct member *member)
{
    if (member->runs) {
        member->is_closing = true;
        member_part(member);
        host_close(&member->host);
        member->is_closing = false;
        member->runs = false;
    }
    free_wires_from(member->plant, (size_t)(member - member->plant->members));
    if (member->is_loaded) {
        site_free(&member->site);
        member->is_loaded = false;
    }
}

static bool is_ready(struct plant *plant)
{
    bool ready = true;

    for (struct member *at = plant->members; at < plant->members + plant->count; at++) {
        if (at->runs && at->host.interrupted) {
            return true;
        }
        ready &= !at->runs || member_is_connected(at);
    }
    return ready;
}

/* What has not connected by then is for the test to find. */
static void await_connections(struct plant *plant)
{
    uint64_t end_ns = clock_steady_ns() + CONNECTING_NS;
    bool going = plant_step(plant, 0);

    while (going && !is_ready(plant) && clock_steady_ns() < end_ns) {
        going = plant_step(plant, end_ns);
    }
}

bool plant_start(struct plant *plant, size_t index, struct failure *failure)
{
    struct member *member = &plant->members[index];

    if (!load(member, failure) || !start(member, failure)) {
        stop(member);
        return false;
    }
    await_connections(plant);
    return true;
}

void plant_kill(struct plant *plant, size_t index)
{
    plant->members[index].host.crashes = true;
    stop(&plant->members[index]);
}

static bool make_folder(struct plant *plant, struct failure *failure)
{
    const char *temporary = getenv("TMPDIR");

    buffer_printf(&plant->folder, "%s/ncap-test-XXXXXX", temporary != NULL ? temporary : "/tmp");
    if (mkdtemp(plant->folder.data) == NULL) {
        failure_set(failure, "cannot make %s: %s", plant->folder.data, strerror(errno));
        buffer_free(&plant->folder);
        return false;
    }
    return true;
}

static bool open_members(struct plant *plant, bool force_real_time, struct failure *failure)
{
    for (size_t i = 0; i < plant->count; i++) {
        struct member *member = &plant->members[i];
        buffer_printf(&member->state, "%s/%zu", plant->folder.data, i);
        if (!folder_make(member->state.data, failure) || !load(member, failure) ||
            !member_note_addresses(member, failure)) {
            return false;
        }
    }
    plant->is_virtual = !force_real_time;
    for (size_t i = 0; i < plant->count; i++) {
        plant->is_virtual &= member_is_simulated(&plant->members[i]);
    }
    if (plant->is_virtual) {
        clock_set_virtual(VIRTUAL_START_NS);
    }
    for (size_t i = 0; i < plant->count; i++) {
        if (!start(&plant->members[i], failure)) {
            return false;
        }
    }
    return true;
}

struct plant *plant_open(const struct plant_site *sites, size_t count, bool force_real_time,
                         struct failure *failure)
{
    if (count > PLANT_MAX_SITES) {
        failure_set(failure, "at most %d sites can run together", PLANT_MAX_SITES);
        return NULL;
    }
    struct plant *plant = allocate(1, sizeof *plant);

    plant->members = allocate(count, sizeof *plant->members);
    plant->count = count;
    for (size_t i = 0; i < count; i++) {
        plant->members[i] =
            (struct member){.origin = sites[i], .plant = plant, .modbus_reservation = -1};
    }
    report_routine_matters(false);
    if (!make_folder(plant, failure) || !open_members(plant, force_real_time, failure)) {
        plant_close(plant);
        return NULL;
    }
    await_connections(plant);
    return plant;
}

/* Those that dial go first, while their safe values can still arrive. */
void plant_close(struct plant *plant)
{
    for (size_t i = 0; i < plant->count; i++) {
        if (plant->members[i].is_loaded && plant->members[i].site.dials != NULL) {
            stop(&plant->members[i]);
        }
    }
    for (struct member *at = plant->members; at < plant->members + plant->count; at++) {
        stop(at);
        buffer_free(&at->state);
        if (at->modbus_reservation >= 0) {
            close(at->modbus_reservation);
        }
    }
    if (plant->folder.size > 0) {
        folder_remove(plant->folder.data);
    }
    clock_set_real();
    report_routine_matters(true);
    buffer_free(&plant->folder);
    free(plant->members);
    free(plant);
}
