#include "ncap/petri/nets.h"

#include "ncap/journal/journal.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct net_entry *nets_find(const struct nets *nets, const char *name)
{
    struct net_entry *entry = nets != NULL ? nets->entries : NULL;

    while (entry != NULL && strcmp(entry->name, name) != 0) {
        entry = entry->next;
    }
    return entry;
}

static struct net_entry *add_entry(struct nets *nets, const char *name)
{
    struct net_entry **end = &nets->entries;

    while (*end != NULL) {
        end = &(*end)->next;
    }
    *end = allocate(1, sizeof **end);
    snprintf((*end)->name, sizeof(*end)->name, "%s", name);
    nets->count++;
    return *end;
}

static void retire(struct nets *nets, struct net_controller *controller)
{
    if (controller != NULL) {
        net_controller_perform(controller, IEEE1451_OP_STOP);
        ieee1451_object_deregister(&controller->function.block.object);
        controller->next_retired = nets->retired;
        nets->retired = controller;
    }
}

static void free_retired(struct nets *nets, bool all)
{
    for (struct net_controller **at = &nets->retired; *at != NULL;) {
        struct net_controller *controller = *at;
        if (!all && ieee1451_function_block_is_writing(&controller->function)) {
            at = &controller->next_retired;
        } else {
            *at = controller->next_retired;
            net_controller_free(controller);
        }
    }
}

static bool is_stored(const struct nets *nets, const struct net_entry *entry)
{
    return nets->folder != NULL && !entry->from_site;
}

/* A marking is not stored, so a paused net must not come back running. */
static void store_state(const struct nets *nets, struct net_entry *entry)
{
    static const enum stored_state states[] = {
        [IEEE1451_FUNCTION_IDLE] = STORED_STOPPED,
        [IEEE1451_FUNCTION_RUNNING] = STORED_RUNNING,
        [IEEE1451_FUNCTION_PAUSED] = STORED_STOPPED,
        [IEEE1451_FUNCTION_QUEUED] = STORED_QUEUED,
    };
    const struct ieee1451_function_block *function = &entry->controller->function;
    const enum ieee1451_function_state *held = host_held_state(nets->host, &function->block.object);
    enum stored_state state = states[held != NULL ? *held : function->state];
    struct failure failure;

    /* To be inactive is not to be stopped by anybody's wish. */
    if (state == entry->stored.state || nets->closing ||
        (held == NULL && function->block.state != IEEE1451_BLOCK_ACTIVE)) {
        return;
    }
    entry->stored.state = state;
    if (is_stored(nets, entry) &&
        !net_store_set_state(nets->folder, entry->name, state, &failure)) {
        journal_alarm(nets->host, entry->name, "the net's state will not survive a restart: %s",
                      failure.message);
    }
}

static uint64_t turn(struct service *service, uint64_t now_ns)
{
    struct nets *nets = CONTAINER_OF(service, struct nets, service);

    (void)now_ns;
    for (struct net_entry *entry = nets->entries; entry != NULL; entry = entry->next) {
        if (entry->controller != NULL) {
            net_controller_turn(entry->controller);
            store_state(nets, entry);
        }
    }
    free_retired(nets, false);
    return IEEE1451_NEVER;
}

static void stop(struct service *service)
{
    CONTAINER_OF(service, struct nets, service)->closing = true;
}

struct nets *nets_open(struct host *host, const char *state)
{
    struct nets *nets = allocate(1, sizeof *nets);
    struct buffer folder = {0};

    if (state != NULL) {
        buffer_printf(&folder, "%s/nets", state);
    }
    *nets = (struct nets){{.turn = turn, .stop = stop}, host, folder.data};
    host->nets = nets;
    return nets;
}

static bool name_is_free(const struct nets *nets, const char *name, struct failure *failure)
{
    const struct ieee1451_object *other =
        ieee1451_object_owned(&nets->host->ncap.block.object, name, strlen(name));

    return other == NULL || fail(failure, "the name \"%s\" is taken by an object of the class %s",
                                 name, other->type->name);
}

static bool has_room(const struct nets *nets, const char *name, struct failure *failure)
{
    const struct net_entry *entry = nets_find(nets, name);

    if (entry == NULL && nets->count >= NETS_MOST) {
        return fail(failure, "an NCAP holds at most %d nets", NETS_MOST);
    }
    return (entry != NULL && entry->controller != NULL) || name_is_free(nets, name, failure);
}

/* As a site starts, what its nets name may be still to come. */
static struct net *read_ordered(const struct nets *nets, const struct net_order *order,
                                struct failure *failure)
{
    struct net *net = net_read(order->file, order->pnml, failure);

    if (net != NULL && !order->from_site && !net_fits_host(net, nets->host, failure)) {
        net_free(net);
        return NULL;
    }
    return net;
}

static void take_over(struct nets *nets, struct net_controller *controller,
                      const struct net_order *order, const struct stored_net *stored)
{
    struct net_entry *entry = nets_find(nets, order->name);

    if (!order->from_site) {
        journal_log(nets->host, order->name, "the net was %s", entry ? "updated" : "installed");
    }
    entry = entry != NULL ? entry : add_entry(nets, order->name);
    retire(nets, entry->controller);
    buffer_free(&entry->stored.pnml);
    free(entry->breakage);
    entry->breakage = NULL;
    entry->controller = controller;
    entry->stored = *stored;
    entry->from_site = order->from_site;
    if (order->start) {
        net_controller_perform(controller, IEEE1451_OP_START);
    }
}

enum net_verdict nets_install(struct nets *nets, const struct net_order *order,
                              struct failure *failure)
{
    const struct net_entry *old = nets_find(nets, order->name);

    if (!net_name_check(order->name, failure)) {
        return NET_BAD;
    }
    if (!has_room(nets, order->name, failure)) {
        return NET_NO_ROOM;
    }
    struct net *net = read_ordered(nets, order, failure);
    if (net == NULL) {
        return NET_BAD;
    }
    struct net_controller *controller =
        net_controller_new(nets->host, order->name, net, order->priority);
    if (order->start &&
        !net_controller_may_start(controller, old ? old->controller : NULL, failure)) {
        retire(nets, controller);
        return NET_OWNED;
    }
    struct stored_net stored = {order->start ? STORED_RUNNING : STORED_STOPPED, order->priority};
    buffer_add(&stored.pnml, order->pnml.data, order->pnml.size);
    if (nets->folder != NULL && !order->from_site &&
        !net_store_save(nets->folder, order->name, &stored, failure)) {
        buffer_free(&stored.pnml);
        retire(nets, controller);
        return NET_NOT_STORED;
    }
    take_over(nets, controller, order, &stored);
    return NET_ACCEPTED;
}

static void free_entry(struct net_entry *entry)
{
    buffer_free(&entry->stored.pnml);
    free(entry->breakage);
    free(entry);
}

bool nets_remove(struct nets *nets, struct net_entry *entry, struct failure *failure)
{
    struct net_entry **at = &nets->entries;

    if (is_stored(nets, entry) && !net_store_remove(nets->folder, entry->name, failure)) {
        return false;
    }
    while (*at != entry) {
        at = &(*at)->next;
    }
    *at = entry->next;
    nets->count--;
    retire(nets, entry->controller);
    journal_log(nets->host, entry->name, "the net was removed");
    free_entry(entry);
    return true;
}

static void load(struct nets *nets, const char *name)
{
    struct net_entry *entry = add_entry(nets, name);
    struct failure failure;
    struct net *net = NULL;

    if (net_store_load(nets->folder, name, &entry->stored, &failure) &&
        name_is_free(nets, name, &failure)) {
        net = net_read(name, buffer_bytes(&entry->stored.pnml), &failure);
    }
    if (net != NULL) {
        entry->controller = net_controller_new(nets->host, name, net, entry->stored.priority);
        return;
    }
    entry->breakage = copy_text(failure.message);
    report("the installed net '%s' does not load, and is kept: %s", name, failure.message);
    journal_alarm(nets->host, name, "the installed net does not load: %s", failure.message);
}

static void start_stored(struct nets *nets, enum stored_state state)
{
    for (const struct net_entry *entry = nets->entries; entry != NULL; entry = entry->next) {
        struct net_controller *controller = entry->controller;
        if (controller == NULL || entry->from_site || entry->stored.state != state) {
            continue;
        }
        if (net_controller_may_start(controller, NULL, &controller->problem)) {
            net_controller_perform(controller, IEEE1451_OP_START);
        } else {
            controller->function.problem = controller->problem.message;
            journal_alarm(nets->host, entry->name, "%s", controller->problem.message);
        }
    }
}

bool nets_restore(struct nets *nets, struct failure *failure)
{
    struct buffer names = {0};

    if (nets->folder != NULL && !net_store_list(nets->folder, &names, failure)) {
        return false;
    }
    for (size_t at = 0; at < names.size; at += strlen(names.data + at) + 1) {
        load(nets, names.data + at);
    }
    buffer_free(&names);
    start_stored(nets, STORED_RUNNING);
    start_stored(nets, STORED_QUEUED);
    host_add_service(nets->host, &nets->service);
    return true;
}

void nets_free(struct nets *nets)
{
    if (nets == NULL) {
        return;
    }
    while (nets->entries != NULL) {
        struct net_entry *entry = nets->entries;
        nets->entries = entry->next;
        if (entry->controller != NULL) {
            net_controller_free(entry->controller);
        }
        free_entry(entry);
    }
    free_retired(nets, true);
    free(nets->folder);
    free(nets);
}
