/*
 * Files built into the program. List FILE in `embedded_files` in a Makefile.mk, and find it here
 * by its path from the top of the source tree.
 */
#ifndef NCAP_API_EMBED_H
#define NCAP_API_EMBED_H

#include <stddef.h>

struct embedded_file {
    const char *path; /* "ncap/api/openapi.json" */
    const unsigned char *data;
    size_t size;
};

/* NULL if there is none. */
const struct embedded_file *embedded_file(const char *path);

#endif
