/* What the commands ask of each standard. The table is in teds/inputs/families.c. */
#ifndef TEDS_FAMILY_FAMILY_H
#define TEDS_FAMILY_FAMILY_H

#include "teds/check/check.h"
#include "teds/xml/reader.h"

#include <jansson.h>

struct teds_file {
    char *path; /* as the user gave it; of a file just built, its name: "meta.bin" */
    struct buffer bytes;
    const char *container; /* --container, or NULL to tell it from the bytes */
};

/* Files of one standard: one file, a folder's, or those named side by side. Start from {0}. */
struct teds_files {
    struct teds_file *items;
    size_t count;
    bool whole;           /* from a folder or a description, so none should be missing */
    const char *standard; /* --standard, or NULL */
    bool raw;             /* --raw: show codes as they are stored */
};

/* Copies both. */
void teds_files_add(struct teds_files *files, const char *path, struct ieee1451_bytes bytes);
void teds_files_free(struct teds_files *files);

enum certainty {
    CERTAINTY_NONE,
    CERTAINTY_POSSIBLE, /* nothing speaks against it */
    CERTAINTY_LIKELY,   /* the layout fits, but a checksum is wrong or there is none */
    CERTAINTY_SURE      /* the layout fits, and a checksum or a signature agrees */
};

struct tally {
    size_t teds;
    size_t errors;
    size_t warnings;
};

/* Prints "PATH: warning: message" on stderr, and counts it. */
void tally_note(struct tally *tally, enum severity severity, const char *path, const char *format,
                ...) PRINTF_LIKE(4, 5);

/* A curve of a data sheet, in the units that its labels name. All text is plain UTF-8. */
#define PLOT_POINTS 129
struct plot {
    struct buffer title;
    struct buffer x_label;
    struct buffer y_label;
    size_t count;
    double x[PLOT_POINTS];
    double y[PLOT_POINTS];
};

/* What a data sheet has beyond the text. Start from {0}. */
struct sheet {
    struct buffer headline; /* maker, model, serial number */
    struct plot *plots;
    size_t plot_count;
};

/* An empty plot to fill, valid until the next is added. */
struct plot *sheet_add_plot(struct sheet *sheet);
void sheet_free(struct sheet *sheet);

/* The options of `teds build`, each NULL if not given. A family refuses what it cannot honour. */
struct build_request {
    const char *standard;
    const char *format;
    const char *container;
    const char *name;
    const char *uuid;
    const char *serial;
};

struct family {
    /* Words separated by spaces. */
    const char *standards; /* what --standard takes */
    const char *roots;     /* root elements; without --standard, the first row with it builds */
    const char *formats;   /* what --format takes beside bin, hex, ihex and mif */

    enum certainty (*recognise)(const struct teds_file *file);

    /*
     * Each adds to its output; a failure names the file. Text is safe for a terminal. Each TEDS
     * starts with a line "PATH: what it is", and each field is an indented line of a label, two or
     * more spaces, and the value: the data sheet and `teds diff` are made from these.
     */
    bool (*text)(const struct teds_files *files, struct buffer *out, struct failure *failure);
    bool (*json)(const struct teds_files *files, json_t *array, struct failure *failure);
    bool (*xml)(const struct teds_files *files, struct buffer *out, struct failure *failure);
    void (*check)(const struct teds_files *files, struct tally *tally);

    /* Called only once text() has succeeded. */
    void (*sheet)(const struct teds_files *files, struct sheet *sheet);

    /* Adds the files in binary, and closes the document. */
    bool (*build)(struct xml_element *root, const struct build_request *request,
                  struct teds_files *files, struct failure *failure);

    /* May be NULL. It replaces the plain writing of the files into the folder. */
    bool (*save)(const struct teds_files *files, const struct build_request *request,
                 const char *folder, struct failure *failure);

    /* Whether a build could have made this name, so that a later build removes the file. */
    bool (*is_built_name)(const char *name);
};

/* Whether `word` is among those that spaces separate, in either case. `words` may be NULL. */
bool is_among(const char *word, const char *words);

#endif
