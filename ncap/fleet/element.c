#include "ncap/fleet/element.h"

#include "ncap/fleet/fleet.h"
#include "ncap/site/elements.h"

#include <stdlib.h>

struct fleet_part {
    struct site_part part;
    const struct site *site;
    struct fleet_options options;
};

static bool start(struct site_part *part, struct host *host, struct failure *failure)
{
    struct fleet_part *self = CONTAINER_OF(part, struct fleet_part, part);

    return self->site->is_under_test || fleet_start(host, &self->options, failure) != NULL;
}

static void release(struct site_part *part)
{
    free(CONTAINER_OF(part, struct fleet_part, part));
}

static struct fleet_options *add_part(struct site *site)
{
    struct fleet_part *self = allocate(1, sizeof *self);

    self->part = (struct site_part){start, release};
    self->site = site;
    site_add(site, &self->part);
    return &self->options;
}

bool site_follow(struct site *site, const char *url, struct failure *failure)
{
    return fleet_options_init(add_part(site), url, NULL, NULL, failure);
}

void site_read_fleet(struct site *site, const struct xml_element *element)
{
    struct failure failure;

    if (!xml_allow(element, "url! password-file ca-file rate silence", "")) {
        return;
    }
    struct fleet_options *options = add_part(site);
    if (!fleet_options_init(options, xml_text(element, "url"),
                            site_path(site, element, "password-file"),
                            site_path(site, element, "ca-file"), &failure)) {
        xml_refuse(element, NULL, "%s", failure.message);
    }
    site_period(element, "rate", &options->period_ns);
    site_duration(element, "silence", &options->silence_ns);
    if (options->silence_ns < SECOND_NS / 2 || options->silence_ns > FLEET_LEASE_NS) {
        xml_refuse(element, "silence", "it must be from 0.5 s to 60 s");
    }
}
