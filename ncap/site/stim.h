/* A <stim>: stim.c reads and starts it, settings.c fits it to a TEDS, and safe.c ends it. */
#ifndef NCAP_SITE_STIM_H
#define NCAP_SITE_STIM_H

#include "ncap/site/elements.h"

#define SAMPLER_TAG_SIZE sizeof "4294967295/255"

/* A <channel>. */
struct channel_setting {
    const char *name;
    uint64_t period_ns; /* 0 if it has no rate */
    struct site_quantity least;
    struct site_quantity greatest;
    struct site_quantity safe;

    struct ieee1451_parameter *parameter; /* the channel that it names now, or NULL */
    struct site_stim *stim;
    struct ieee1451_call safe_write;
    double *safe_values;
    bool writing;
};

/* Asks for one sensor to be sampled. */
struct sampler {
    struct ieee1451_subscriber subscriber;
    char tag[SAMPLER_TAG_SIZE];
};

struct site_stim {
    struct site_part part;
    const struct site *site;
    const struct xml_element *element; /* NULL for a link from the command line */
    const char *name;                  /* or NULL */
    const char *link;
    uint64_t period_ns;
    uint64_t timeout_ns;
    struct channel_setting *settings;
    size_t setting_count;

    struct station *station;
    struct ieee1451_subscriber presence;
    struct sampler *samplers;
    size_t sampler_count;
    struct site_stim *next;
};

/* Whenever a STIM has come or gone. */
void settings_apply(struct site_stim *stim);

/* Reports "STIM NAME, channel NAME: ...". */
void setting_report(const struct channel_setting *setting, const char *format, ...)
    PRINTF_LIKE(2, 3);

/* The `stop` of the site's service. */
void site_make_safe(struct service *service);

#endif
