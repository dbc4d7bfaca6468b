/* What the site file's function blocks share. */
#ifndef NCAP_SITE_BLOCK_H
#define NCAP_SITE_BLOCK_H

#include "ncap/site/elements.h"

#define BLOCK_ATTRIBUTES "name! rate start priority"

struct block_settings {
    const char *name;
    uint64_t period_ns;
    enum ieee1451_priority priority;
    bool starts;
};

void block_settings_read(struct block_settings *settings, const struct xml_element *element,
                         uint64_t default_period_ns);

void block_register(struct ieee1451_function_block *function, const struct block_settings *settings,
                    struct host *host, const struct ieee1451_class *type,
                    void (*step)(struct ieee1451_function_block *, uint64_t));

/* Once its ports are there: starts the block, unless the file says not to. */
bool block_launch(struct ieee1451_function_block *function, const struct block_settings *settings,
                  struct failure *failure);

/* Whether the quantity is in the unit and range of the output, as far as those are known yet. */
bool block_output_takes(const struct ieee1451_output *output, const struct site_quantity *quantity,
                        struct failure *failure);

/* Takes `fresh` over as the block's problem, which is kept in `held`. Empty is none. */
void block_set_problem(struct ieee1451_function_block *function, struct buffer *held,
                       struct buffer fresh);

#endif
