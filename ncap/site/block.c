#include "ncap/site/block.h"

#include "ncap/explain/explain.h"

#include <string.h>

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

bool block_output_takes(const struct ieee1451_output *output, const struct site_quantity *quantity,
                        struct failure *failure)
{
    const struct ieee1451_parameter *target = ieee1451_output_parameter(output);
    const struct ieee1451_numbers value = {&quantity->value.si, 1};

    /* A proxy learns its unit only from its first sample. */
    if (quantity->text == NULL || target == NULL || !(target->channel || target->has_value)) {
        return true;
    }
    if (!site_quantity_fits(quantity, &target->units, failure)) {
        return false;
    }
    return ieee1451_parameter_permits(target, target->owned_by, value) != IEEE1451_ERROR_RANGE ||
           fail(failure, "\"%.60s\" is out of its range", quantity->text);
}

/* A new text is a new pointer, which is how the library knows to announce it. */
void block_set_problem(struct ieee1451_function_block *function, struct buffer *held,
                       struct buffer fresh)
{
    if (strcmp(buffer_text(&fresh), buffer_text(held)) != 0) {
        buffer_free(held);
        *held = fresh;
    } else {
        buffer_free(&fresh);
    }
    function->problem = held->data;
}
