/*
 * Installed nets on disk: FOLDER/NAME.net is the line "ncap-net 1 STATE PRIORITY", and then the
 * PNML as it was sent. Every change is atomic, and on the disk when its function returns.
 * Each `name` must have passed net_name_check().
 */
#ifndef NCAP_PETRI_STORE_H
#define NCAP_PETRI_STORE_H

#include "support/buffer.h"

#include <lib1451/function.h>

/* One letter, so that it can be changed in place. */
enum stored_state {
    STORED_RUNNING = 'R',
    STORED_QUEUED = 'Q',
    STORED_STOPPED = 'S'
};

struct stored_net {
    enum stored_state state;
    enum ieee1451_priority priority;
    struct buffer pnml;
};

/* A net's name is part of a path, a tag and a URL. */
bool net_name_check(const char *name, struct failure *failure);

bool net_store_save(const char *folder, const char *name, const struct stored_net *net,
                    struct failure *failure);
bool net_store_set_state(const char *folder, const char *name, enum stored_state state,
                         struct failure *failure);
bool net_store_remove(const char *folder, const char *name, struct failure *failure);
bool net_store_has(const char *folder, const char *name);

/* The caller frees net->pnml, even after a failure. */
bool net_store_load(const char *folder, const char *name, struct stored_net *net,
                    struct failure *failure);

/* Adds each name and a terminator, in order. */
bool net_store_list(const char *folder, struct buffer *names, struct failure *failure);

#endif
