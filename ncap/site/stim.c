#include "ncap/site/stim.h"

#include "ncap/link/links.h"
#include "ncap/site/expect.h"

#include <stdlib.h>
#include <string.h>

static void presence_changed(struct ieee1451_subscriber *subscriber,
                             const struct ieee1451_publication *publication)
{
    struct site_stim *stim = CONTAINER_OF(subscriber, struct site_stim, presence);

    if (publication->source == &stim->station->block.block.object) {
        settings_apply(stim);
    }
}

static bool start(struct site_part *part, struct host *host, struct failure *failure)
{
    struct site_stim *stim = CONTAINER_OF(part, struct site_stim, part);
    const struct site *site = stim->site;
    const struct station_options options = {
        .address = stim->link,
        .name = stim->name,
        .heed_requests = true,
        .trace = site->trace,
        .timeout_ns = site->timeout_ns != 0 ? site->timeout_ns : stim->timeout_ns,
    };

    stim->station = host_add_station(host, &options, failure);
    if (stim->station == NULL) {
        if (stim->element != NULL) {
            failure_prefix(failure, "%s:%ld", site->path, stim->element->line);
        }
        return false;
    }
    stim->presence =
        (struct ieee1451_subscriber){.key = IEEE1451_KEY_PRESENCE, .receive = presence_changed};
    ieee1451_subscribe(&host->ncap, &stim->presence);
    return true;
}

static void free_stim(struct site_part *part)
{
    struct site_stim *stim = CONTAINER_OF(part, struct site_stim, part);

    for (size_t i = 0; i < stim->setting_count; i++) {
        free(stim->settings[i].safe_values);
    }
    free(stim->settings);
    free(stim->samplers);
    free(stim);
}

static struct site_stim *add_stim(struct site *site, const char *link)
{
    struct site_stim *stim = allocate(1, sizeof *stim);

    *stim = (struct site_stim){.part = {start, free_stim}, .site = site, .link = link};
    site_add(site, &stim->part);
    stim->next = site->stims;
    site->stims = stim;
    site->link_count++;
    return stim;
}

void site_add_link(struct site *site, const char *address)
{
    add_stim(site, address);
}

static void check_order(const struct xml_element *element, const char *low_name,
                        const struct site_quantity *low, const char *high_name,
                        const struct site_quantity *high)
{
    /* Whether a bare number and a quantity can be compared is for the TEDS to say. */
    bool comparable = low->text != NULL && high->text != NULL &&
                      low->value.has_unit == high->value.has_unit &&
                      measure_fits(&low->value, &high->value.units);

    if (comparable && (float)low->value.si > (float)high->value.si) {
        xml_refuse(element, low_name, "%s=\"%.60s\" is above %s=\"%.60s\"", low_name, low->text,
                   high_name, high->text);
    }
}

static void read_channel(struct site_stim *stim, const struct xml_element *element)
{
    if (!xml_allow(element, "name! rate min max safe", "")) {
        return;
    }
    struct channel_setting setting = {.name = xml_text(element, "name"), .stim = stim};
    for (size_t i = 0; i < stim->setting_count; i++) {
        if (strcmp(stim->settings[i].name, setting.name) == 0) {
            xml_refuse(element, "name", "channel \"%.60s\" is set twice", setting.name);
        }
    }
    site_period(element, "rate", &setting.period_ns);
    site_quantity(element, "min", &setting.least);
    site_quantity(element, "max", &setting.greatest);
    site_quantity(element, "safe", &setting.safe);
    check_order(element, "min", &setting.least, "max", &setting.greatest);
    check_order(element, "min", &setting.least, "safe", &setting.safe);
    check_order(element, "safe", &setting.safe, "max", &setting.greatest);
    stim->settings[stim->setting_count++] = setting;
}

static const char *resolve_link(struct site *site, const char *link)
{
    static const char *const with_paths[] = {"sim:", "pins:"};

    for (size_t i = 0; i < COUNT_OF(with_paths); i++) {
        size_t length = strlen(with_paths[i]);
        if (strncmp(link, with_paths[i], length) == 0) {
            return site_resolve(site, with_paths[i], link + length);
        }
    }
    return link;
}

void site_read_stim(struct site *site, const struct xml_element *element)
{
    struct failure failure;

    if (!xml_allow(element, "name link! rate timeout", "expect channel*")) {
        return;
    }
    struct site_stim *stim = add_stim(site, resolve_link(site, xml_text(element, "link")));
    stim->element = element;
    stim->name = site_name(element);
    site_period(element, "rate", &stim->period_ns);
    site_duration(element, "timeout", &stim->timeout_ns);
    stim->settings = allocate(xml_count(element, "channel"), sizeof *stim->settings);
    for (const struct xml_element *channel = xml_child(element, "channel"); channel != NULL;
         channel = xml_next(channel)) {
        read_channel(stim, channel);
    }
    if (xml_child(element, "expect") != NULL) {
        expect_read(site, stim, xml_child(element, "expect"));
    }
    if (!link_check(xml_text(element, "link"), NULL, &failure)) {
        xml_refuse(element, "link", "%s", failure.message);
    }
}
