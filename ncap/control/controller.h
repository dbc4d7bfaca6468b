/* What on/off and PID control share: one input, one output, and a setpoint. */
#ifndef NCAP_CONTROL_CONTROLLER_H
#define NCAP_CONTROL_CONTROLLER_H

#include "ncap/site/block.h"

#define CONTROLLER_ATTRIBUTES BLOCK_ATTRIBUTES " input! output! setpoint! safe"

/* A value that the site file gives for the output. */
struct drive {
    const char *name;
    struct site_quantity quantity;
};

struct controller {
    struct ieee1451_function_block function;
    struct site_part part;
    struct ieee1451_input input;
    struct ieee1451_output output;
    struct ieee1451_parameter setpoint;

    const struct xml_element *element;
    struct site_quantity first_setpoint;
    struct drive drives[3]; /* `safe` if it is given, and the two that each kind of block has */
    size_t drive_count;
    struct buffer problem;
    double safe;
    struct block_settings settings;
};

/* Reads the attributes above, and adds the part to the site. The site frees it. */
void controller_read(struct controller *controller, struct site *site,
                     const struct xml_element *element);

/* Each reads an attribute that must be in the unit of the input, or of the output. */
double controller_read_difference(const struct controller *controller, const char *name);
double controller_read_drive(struct controller *controller, const char *name);

void controller_register(struct controller *controller, struct host *host,
                         const struct ieee1451_class *type,
                         void (*step)(struct ieee1451_function_block *, uint64_t));

/* A parameter that clients may tune. */
void controller_add_setting(struct controller *controller, struct ieee1451_parameter *parameter,
                            const char *name, const struct ieee1451_units *units, double value);

/* For a step. False, after naming the problem and making the output safe, if it cannot work. */
bool controller_sense(struct controller *controller, double *value);

/* Reports on stderr and in /metrics each of the host's function blocks that has a problem. */
void problems_watch(struct host *host);

/* The site file's <on-off>, <pid> and <watchdog>. */
void site_read_watchdog(struct site *site, const struct xml_element *element);
void site_read_on_off(struct site *site, const struct xml_element *element);
void site_read_pid(struct site *site, const struct xml_element *element);

#endif
