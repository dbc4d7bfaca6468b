/* The names in a <rules>. */
#include "ncap/rules/rules.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

static int compare(const void *first, const void *second)
{
    return strcmp(((const struct symbol *)first)->name, ((const struct symbol *)second)->name);
}

void *symbol_add(struct rules *rules, enum symbol_kind kind, const char *name, size_t size)
{
    struct symbol *symbol = allocate(1, size);
    struct symbols *list = &rules->symbols[kind];

    *symbol = (struct symbol){copy_text(name), kind};
    tsearch(symbol, &rules->index, compare);
    list->items = reallocate(list->items, list->count + 1, sizeof(struct symbol *));
    list->items[list->count++] = symbol;
    return symbol;
}

struct symbol *symbol_find(const struct rules *rules, const char *name)
{
    const struct symbol wanted = {.name = (char *)name};
    struct symbol **found = tfind(&wanted, &rules->index, compare);

    return found != NULL ? *found : NULL;
}

static void *port_for(struct rules *rules, enum symbol_kind kind, const char *tag, size_t size)
{
    struct buffer name = {0};

    buffer_printf(&name, "%s:%s", kind == SYMBOL_INPUT ? "input" : "output", tag);
    struct symbol *symbol = symbol_find(rules, name.data);
    if (symbol == NULL) {
        symbol = symbol_add(rules, kind, name.data, size);
    }
    buffer_free(&name);
    return symbol;
}

/* Finds or makes the input or output for a tag. */
static struct input *input_for(struct rules *rules, const char *tag)
{
    return port_for(rules, SYMBOL_INPUT, tag, sizeof(struct input));
}

struct output *output_for(struct rules *rules, const char *tag)
{
    return port_for(rules, SYMBOL_OUTPUT, tag, sizeof(struct output));
}

const char *port_tag(const struct symbol *symbol)
{
    return strchr(symbol->name, ':') + 1;
}

/* Only what stands above can be named, so no value can depend on itself. */
const struct operand *symbol_resolve(struct scope *scope, const char *name, struct failure *failure)
{
    struct rules *rules = CONTAINER_OF(scope, struct rules, scope);

    if (strpbrk(name, "/:") != NULL) {
        return &input_for(rules, name)->operand;
    }
    struct symbol *symbol = symbol_find(rules, name);
    if (symbol != NULL && symbol->kind == SYMBOL_VARIABLE) {
        return &((struct variable *)symbol)->operand;
    }
    if (symbol != NULL && symbol->kind == SYMBOL_VALUE) {
        return expression_result(((struct computed *)symbol)->expression);
    }
    failure_set(failure, "\"%.60s\" is no <variable> or <value> above this line%s", name,
                strchr(name, '-') != NULL ? "; a minus sign needs spaces round it"
                                          : ", and no tag such as STIM/CHANNEL");
    return NULL;
}

static void free_actions(struct rule *rule)
{
    for (struct action *at = rule->actions; at < rule->actions + rule->action_count; at++) {
        for (size_t i = 0; i < at->phrase_count; i++) {
            free(at->phrases[i].text);
        }
        free(at->phrases);
    }
    free(rule->actions);
}

static void free_symbol(void *item)
{
    struct symbol *symbol = item;

    if (symbol->kind == SYMBOL_RULE) {
        free_actions(item);
    }
    free(symbol->name);
    free(symbol);
}

void symbols_free(struct rules *rules)
{
    tdestroy(rules->index, free_symbol);
    for (size_t kind = 0; kind < SYMBOL_KINDS; kind++) {
        free(rules->symbols[kind].items);
    }
}
