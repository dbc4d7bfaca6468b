/* A net as a function block. */
#ifndef NCAP_PETRI_CONTROLLER_H
#define NCAP_PETRI_CONTROLLER_H

#include "ncap/host/host.h"
#include "ncap/petri/net.h"

#include <lib1451/function.h>

struct net_input {
    struct ieee1451_input port;
    double forced; /* or NaN */
    bool stale;    /* the channel's value is from before anybody had it sampled */
    uint64_t stale_sequence;
};

struct net_controller {
    struct ieee1451_function_block function;
    struct host *host;
    struct net *net;
    char *name;
    struct net_input *inputs;
    struct ieee1451_output *outputs;
    struct ieee1451_parameter *markings;
    struct failure problem;
    uint64_t stepped_due_ns;
    uint64_t stepped_ns; /* IEEE1451_NEVER after a rest */
    uint64_t age_ns;     /* the net's own time, which stands still in a pause */
    struct net_controller *next_retired;
};

/* Whether the signals suit the parameters that are there, and name none that never will be. */
bool net_fits_host(struct net *net, struct host *host, struct failure *failure);

/* Takes the net, and registers an idle block. */
struct net_controller *net_controller_new(struct host *host, const char *name, struct net *net,
                                          enum ieee1451_priority priority);

/* Only once it is deregistered and no longer writing, or after host_close(). */
void net_controller_free(struct net_controller *controller);

/* False, naming the owner, if Start would be refused once `leaving` (or NULL) has stopped. */
bool net_controller_may_start(const struct net_controller *controller,
                              struct net_controller *leaving, struct failure *failure);

/* Start, Pause, Resume or Stop. */
enum ieee1451_error net_controller_perform(struct net_controller *controller, uint16_t operation);

/* Follows up on a pause or a stop, whoever asked for it. Call it on every turn. */
void net_controller_turn(struct net_controller *controller);

/* What a step would read now. Returns whether it is news, as operand_read() does. */
bool net_input_read(const struct net_input *input, struct operand *operand);

#endif
