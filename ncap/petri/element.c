#include "ncap/petri/element.h"

#include "ncap/petri/nets.h"
#include "ncap/site/elements.h"
#include "support/files.h"

#include <stdlib.h>

struct site_net {
    struct site_part part;
    struct net_order order;
    struct buffer pnml;
};

static bool start_net(struct site_part *part, struct host *host, struct failure *failure)
{
    const struct net_order *order = &CONTAINER_OF(part, struct site_net, part)->order;

    if (host->nets->folder != NULL && net_store_has(host->nets->folder, order->name)) {
        report("the net '%s' was updated by a client, so %s is not used", order->name, order->file);
        return true;
    }
    return nets_install(host->nets, order, failure) == NET_ACCEPTED;
}

static void free_net(struct site_part *part)
{
    struct site_net *net = CONTAINER_OF(part, struct site_net, part);

    buffer_free(&net->pnml);
    free(net);
}

static bool load_file(struct site_net *net, struct failure *failure)
{
    if (!file_read(net->order.file, NET_MAX_SIZE, &net->pnml, failure)) {
        return false;
    }
    net->order.pnml = buffer_bytes(&net->pnml);
    struct net *trial = net_read(net->order.file, net->order.pnml, failure);
    bool sound = trial != NULL;
    net_free(trial);
    return sound;
}

void site_read_net(struct site *site, const struct xml_element *element)
{
    struct site_net *net = allocate(1, sizeof *net);
    struct failure failure;

    net->part = (struct site_part){start_net, free_net};
    site_add(site, &net->part);
    xml_allow(element, "name! file! priority start", "");
    net->order = (struct net_order){
        .name = site_name(element),
        .file = site_path(site, element, "file"),
        .start = true,
        .from_site = true,
    };
    site_priority(element, &net->order.priority);
    xml_flag(element, "start", &net->order.start);
    if (xml_ok(element) &&
        !(net_name_check(net->order.name, &failure) && load_file(net, &failure))) {
        xml_refuse(element, NULL, "%s", failure.message);
    }
}
