/* The package that configures the VHDL core in stim-hdl/core. */
#ifndef TEDS_FORMATS_VHDL_H
#define TEDS_FORMATS_VHDL_H

#include "teds/set/set.h"

/* Writes stim_config.vhd. Fails, naming it, if the TEDS call for something that the core lacks. */
bool vhdl_save(const struct teds_set *set, const char *folder, struct failure *failure);

#endif
