#include "ncap/peer/element.h"

#include "ncap/peer/peer.h"
#include "ncap/site/elements.h"
#include "support/clock.h"

#include <stdlib.h>
#include <string.h>

#define DEFAULT_PATIENCE_NS (10 * SECOND_NS)

struct peer_part {
    struct site_part part;
    struct dial dial;
    struct peer peer;
};

static bool start(struct site_part *part, struct host *host, struct failure *failure)
{
    struct peer_part *self = CONTAINER_OF(part, struct peer_part, part);

    self->peer.uplink.carrier = self->dial.carrier;
    return peer_start(&self->peer, host, self->dial.name, failure);
}

static void release(struct site_part *part)
{
    struct peer_part *self = CONTAINER_OF(part, struct peer_part, part);

    endpoint_free(&self->peer.uplink.endpoint);
    free(self);
}

void site_read_peer(struct site *site, const struct xml_element *element)
{
    struct failure failure;

    if (!xml_allow(element, "name! url! token-file ca-file timeout", "")) {
        return;
    }
    struct peer_part *self = allocate(1, sizeof *self);
    struct uplink *uplink = &self->peer.uplink;

    self->part = (struct site_part){start, release};
    self->dial = (struct dial){.name = site_name(element), .connected = &self->peer.connected};
    site_add_dial(site, &self->dial);
    site_add(site, &self->part);
    uplink->patience_ns = DEFAULT_PATIENCE_NS;
    site_duration(element, "timeout", &uplink->patience_ns);
    if (!endpoint_init(&uplink->endpoint, xml_text(element, "url"),
                       site_path(site, element, "token-file"), site_path(site, element, "ca-file"),
                       &failure)) {
        xml_refuse(element, NULL, "%s", failure.message);
    } else if (uplink->endpoint.path.size > 0) {
        xml_refuse(element, "url", "a peer is a whole NCAP: leave out /%s",
                   uplink->endpoint.path.data);
    }
    memcpy(self->dial.address.host, uplink->endpoint.host, sizeof self->dial.address.host);
    self->dial.address.port = uplink->endpoint.port;
}
