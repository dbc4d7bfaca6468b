/* The tables that configure the C core in lib1451/stim. */
#ifndef TEDS_FORMATS_C_TABLES_H
#define TEDS_FORMATS_C_TABLES_H

#include "teds/set/set.h"

/* Whether `name` can start every identifier of the tables. */
bool c_tables_name_valid(const char *name);

/* Writes NAME_tables.c and NAME_tables.h. The name must be valid. */
bool c_tables_save_as(const struct teds_set *set, const char *name, const char *folder,
                      struct failure *failure);

/* The same with the name "stim". */
bool c_tables_save(const struct teds_set *set, const char *folder, struct failure *failure);

#endif
