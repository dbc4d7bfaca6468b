/* Tells the operator of each function block that cannot work. */
#include "ncap/control/controller.h"

#include "support/clock.h"
#include "support/prometheus.h"

#include <jansson.h>

#include <stdlib.h>

/* A problem is told once two looks have found it, so that a site that is starting stays quiet. */
#define LOOK_NS (2 * SECOND_NS)

struct problems {
    struct service service;
    struct host *host;
    uint64_t due_ns;
    json_t *looks; /* by the name of each block that had a problem: how many looks in a row */
};

/* The next function block among the NCAP's objects, from `at` on. */
static const struct ieee1451_function_block *function_from(const struct ieee1451_object *at)
{
    while (at != NULL && !ieee1451_object_is(at, &ieee1451_function_block_class)) {
        at = at->next;
    }
    return (const struct ieee1451_function_block *)at;
}

static const struct ieee1451_function_block *first_function(const struct host *host)
{
    return function_from(host->ncap.block.object.first_owned);
}

static void look(struct problems *self)
{
    json_t *looks = json_object();

    for (const struct ieee1451_function_block *function = first_function(self->host);
         function != NULL; function = function_from(function->block.object.next)) {
        char tag[IEEE1451_TAG_SIZE];
        ieee1451_object_tag(&function->block.object, tag);
        json_int_t before = json_integer_value(json_object_get(self->looks, tag));

        if (function->problem != NULL) {
            json_object_set_new(looks, tag, json_integer(before + 1));
        }
        if (function->problem != NULL && before == 1) {
            report("block %s: %s", tag, function->problem);
        } else if (function->problem == NULL && before > 1) {
            report("block %s: the problem is gone", tag);
        }
    }
    json_decref(self->looks);
    self->looks = looks;
}

static uint64_t turn(struct service *service, uint64_t now_ns)
{
    struct problems *self = CONTAINER_OF(service, struct problems, service);

    if (now_ns >= self->due_ns) {
        self->due_ns = now_ns + LOOK_NS;
        look(self);
    }
    return self->due_ns;
}

static void add_metrics(struct service *service, struct buffer *out)
{
    static const char name[] = "ncap_block_problem";
    const struct problems *self = CONTAINER_OF(service, struct problems, service);

    metric_head(out, name, "Whether a function block has a problem.");
    for (const struct ieee1451_function_block *function = first_function(self->host);
         function != NULL; function = function_from(function->block.object.next)) {
        struct buffer labels = {0};
        metric_label(&labels, "block", function->block.object.name);
        metric_line(out, name, labels.data, function->problem != NULL);
        buffer_free(&labels);
    }
}

static void release(struct service *service)
{
    struct problems *self = CONTAINER_OF(service, struct problems, service);

    json_decref(self->looks);
    free(self);
}

void problems_watch(struct host *host)
{
    struct problems *self = allocate(1, sizeof *self);

    self->service = (struct service){.turn = turn, .close = release, .metrics = add_metrics};
    self->host = host;
    host_add_service(host, &self->service);
}
