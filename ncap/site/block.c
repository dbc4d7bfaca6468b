#include "ncap/site/block.h"

#include "ncap/explain/explain.h"

void block_settings_read(struct block_settings *settings, const struct xml_element *element,
                         uint64_t default_period_ns)
{
    *settings = (struct block_settings){
        .name = site_name(element),
        .period_ns = default_period_ns,
        .starts = true,
    };
    site_period(element, "rate", &settings->period_ns);
    site_priority(element, &settings->priority);
    xml_flag(element, "start", &settings->starts);
}

void block_register(struct ieee1451_function_block *function, const struct block_settings *settings,
                    struct host *host, const struct ieee1451_class *type,
                    void (*step)(struct ieee1451_function_block *, uint64_t))
{
    ieee1451_function_block_init(function, &host->ncap, settings->name, type, step);
    function->period_ns = settings->period_ns;
    function->priority = settings->priority;
}

bool block_launch(struct ieee1451_function_block *function, const struct block_settings *settings,
                  struct failure *failure)
{
    struct ieee1451_object *block = &function->block.object;
    struct ieee1451_call start = {.operation = IEEE1451_OP_START};
    struct buffer why = {0};

    if (!settings->starts || ieee1451_perform(block, &start) == IEEE1451_OK) {
        return true;
    }
    explain_owner(&why, block);
    failure_set(failure, "the block '%s' cannot start: %s, or give one start=\"false\"",
                settings->name, buffer_text(&why));
    buffer_free(&why);
    return false;
}
