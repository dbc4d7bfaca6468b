/*
 * The world around simulated STIMs, as writable parameters: "ncap:sim/STIM/CHANNEL" sets a sensor,
 * and "ncap:sim/STIM/sim:plugged" plugs the STIM in or pulls it out. Each is made when its tag is
 * first looked up, and lasts as long as the host.
 */
#ifndef NCAP_HOST_SIM_INPUTS_H
#define NCAP_HOST_SIM_INPUTS_H

#include "ncap/host/host.h"

#define SIM_BLOCK_NAME "ncap:sim"
#define SIM_PLUGGED_NAME "sim:plugged"

/* Does nothing for a link of another kind. */
void sim_inputs_add(struct station *station);

#endif
