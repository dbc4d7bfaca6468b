/* Whose an SQLite database is, and of which version. */
#ifndef NCAP_HISTORY_IDENTITY_H
#define NCAP_HISTORY_IDENTITY_H

#include "support/failure.h"

#include <stdint.h>

struct database_identity {
    int64_t application; /* its application_id */
    int64_t version;     /* its user_version */
    int64_t tables;
};

struct database_kind {
    const char *name; /* as in "it is a journal of version 2" */
    int application;
    int version;
};

bool database_is_new(const struct database_identity *found);

/* False, saying what it is instead, unless it is of that kind and version. */
bool database_is(const struct database_identity *found, const struct database_kind *kind,
                 const char *path, struct failure *failure);

#endif
