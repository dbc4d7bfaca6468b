/*
 * The site file's <rules>: a function block that scans. read.c builds it, scan.c runs it, ports.c
 * joins it to other objects, and block.c is its life in a host. See docs/rules.md.
 */
#ifndef NCAP_RULES_RULES_H
#define NCAP_RULES_RULES_H

#include "ncap/expression/expression.h"
#include "ncap/site/block.h"

#define RULES_MAX_SYMBOLS 20000

/* An expression, and where it stands. */
struct formula {
    struct expression *expression;
    const struct operand *target; /* whose units it must fit, or NULL */
    const struct xml_element *element;
};

enum symbol_kind {
    SYMBOL_INPUT,
    SYMBOL_VARIABLE,
    SYMBOL_VALUE,
    SYMBOL_OUTPUT,
    SYMBOL_RULE,
    SYMBOL_KINDS
};

/* The first member of all that has a name. An input's is "input:TAG", an output's "output:TAG". */
struct symbol {
    char *name;
    enum symbol_kind kind;
};

struct input {
    struct symbol symbol;
    struct operand operand;
    struct ieee1451_input port;
};

struct variable {
    struct symbol symbol;
    struct operand operand;
    struct ieee1451_parameter parameter;
    struct site_quantity initial;
    double least;
    double greatest;
    bool writable;
};

struct computed {
    struct symbol symbol;
    struct expression *expression;
    struct ieee1451_parameter parameter;
};

struct output {
    struct symbol symbol;
    struct operand target;
    struct ieee1451_output port;
    struct expression *expression; /* NULL if rules set it, or it is a heartbeat */
    uint64_t beat_ns;              /* 0 unless it is a heartbeat */
    struct site_quantity safe;
    const struct expression *setter; /* of the last <set>, or NULL */
    double set_value;
    double offered; /* NaN for the safe value */
    uint64_t retry_ns;
};

/* Text, and the expression that follows it, if any. */
struct phrase {
    char *text;
    struct expression *expression;
};

struct action {
    struct symbol *target; /* a variable or an output; NULL for a message */
    struct expression *value;
    bool is_alarm;
    struct phrase *phrases;
    size_t phrase_count;
};

struct rule {
    struct symbol symbol;
    struct expression *condition;
    uint64_t every_ns; /* or 0 */
    struct action *actions;
    size_t action_count;

    bool holds; /* as last known */
    bool fires;
    bool stopped;
    uint64_t due_ns;
    unsigned changes; /* its firings in this scan that changed a variable */
};

struct symbols {
    struct symbol **items; /* in the file's order */
    size_t count;
};

struct rules {
    struct ieee1451_function_block function;
    struct site_part part;
    struct scope scope;
    struct host *host;
    struct block_settings settings;

    void *index; /* of the symbols by name, for tsearch() */
    struct symbols symbols[SYMBOL_KINDS];
    struct formula *formulas;
    size_t formula_count;

    uint64_t period_end_ns;
    unsigned scans; /* in that period */

    bool is_checked;
    struct buffer mistake;  /* units that do not fit, as of the last check */
    struct buffer stoppage; /* the last rule that was stopped */
    struct buffer problem;
};

/* read.c: adds "the rule 'NAME'" or the like, for a message about a formula. */
void formula_name(struct buffer *out, const struct xml_element *element);

/* block.c: the site_part's. */
bool rules_start(struct site_part *part, struct host *host, struct failure *failure);
void rules_free(struct site_part *part);

/* symbols.c */

/* Makes a zeroed one of `size` bytes. Its name must be new. */
void *symbol_add(struct rules *rules, enum symbol_kind kind, const char *name, size_t size);
struct symbol *symbol_find(const struct rules *rules, const char *name);
struct output *output_for(struct rules *rules, const char *tag);
const char *port_tag(const struct symbol *symbol);
const struct operand *symbol_resolve(struct scope *scope, const char *name,
                                     struct failure *failure);
void symbols_free(struct rules *rules);

/* ports.c */
void ports_read(struct rules *rules);
void ports_write(struct rules *rules, uint64_t now_ns);

/* scan.c */
void rules_scan(struct rules *rules, uint64_t now_ns);

#endif
