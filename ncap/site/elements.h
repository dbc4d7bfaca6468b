/*
 * The readers of a site file's top-level elements, and what they share. A new element needs a
 * reader, a row in the table of ncap/assembly/site.c, and a place in site.xsd.
 *
 * A reader starts with xml_allow(), records mistakes with xml_refuse(), and hands what it made to
 * site_add(). The element, and all text from these functions, last until site_free().
 */
#ifndef NCAP_SITE_ELEMENTS_H
#define NCAP_SITE_ELEMENTS_H

#include "ncap/site/site.h"

#include <lib1451/function.h>

void site_add(struct site *site, struct site_part *part);

void site_add_dial(struct site *site, struct dial *dial);

/* The attribute "name", which must suit a tag and be unique in the site. NULL if absent or not. */
const char *site_name(const struct xml_element *element);

/* A path as the site means it: a relative one counts from the site file's folder. */
const char *site_resolve(struct site *site, const char *prefix, const char *path);

/* The same for an attribute. NULL if it is absent. */
const char *site_path(struct site *site, const struct xml_element *element, const char *attribute);

/* A rate above 0 as its period, and a duration above 0. Getters as in reader.h. */
bool site_period(const struct xml_element *element, const char *attribute, uint64_t *period_ns);
bool site_duration(const struct xml_element *element, const char *attribute, uint64_t *duration_ns);

/* The attribute "priority", of a function block. */
bool site_priority(const struct xml_element *element, enum ieee1451_priority *priority);

/* A quantity for a channel whose TEDS has not been seen yet. */
struct site_quantity {
    const char *text; /* NULL if none was given */
    struct measure value;
};

bool site_quantity(const struct xml_element *element, const char *attribute,
                   struct site_quantity *quantity);

/* Whether it can stand for a value in `units`. A bare number fits only where no unit applies. */
bool site_quantity_fits(const struct site_quantity *quantity, const struct ieee1451_units *units,
                        struct failure *failure);

void site_read_history(struct site *site, const struct xml_element *element);
void site_read_log(struct site *site, const struct xml_element *element);
void site_read_mqtt(struct site *site, const struct xml_element *element);
void site_read_server(struct site *site, const struct xml_element *element);
void site_read_stim(struct site *site, const struct xml_element *element);

/* From here on the host has the site's name, and makes its actuators safe as it closes. */
void site_join_host(struct site *site, struct host *host);

struct request;
void get_site(struct request *request);

#endif
