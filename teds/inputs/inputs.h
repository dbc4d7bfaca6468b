/* The files, folders and descriptions of a command line, sorted by standard. */
#ifndef TEDS_INPUTS_INPUTS_H
#define TEDS_INPUTS_INPUTS_H

#include "teds/inputs/families.h"

struct input {
    const struct family *family;
    struct teds_files files;
};

/* Start from {0}, with the first three set as the user asked. */
struct inputs {
    const char *standard;
    const char *container;
    bool raw;
    struct input *items;
    size_t count;
};

/* Whether the standard and the container are known and agree. Ask before adding anything. */
bool inputs_check(const struct inputs *inputs, struct failure *failure);

/* Adds a dump, a folder's dumps, or what a description builds. "-" is standard input. */
bool inputs_add(struct inputs *inputs, const char *path, struct failure *failure);

void inputs_free(struct inputs *inputs);

/* Opens a description, and finds who builds it. `standard` may be NULL. */
struct xml_element *open_description(const char *path, struct ieee1451_bytes content,
                                     const char *standard, const struct family **family,
                                     struct failure *failure);

#endif
