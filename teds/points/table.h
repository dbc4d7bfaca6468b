/* A CSV file as a spreadsheet saves it, in any encoding and with commas, semicolons or tabs. */
#ifndef TEDS_POINTS_TABLE_H
#define TEDS_POINTS_TABLE_H

#include "support/buffer.h"

struct table_row {
    long line;
    char **cells; /* trimmed; those that are empty at the end of the row are left out */
    size_t count;
};

/* Empty rows, and lines that start with "# ", are left out. Start from {0}. */
struct table {
    struct table_row *rows;
    size_t count;
};

/* The table must be freed after a failure too. */
bool table_read(const char *path, struct table *table, struct failure *failure);
void table_free(struct table *table);

/* Empty past the end of the row. */
const char *table_cell(const struct table_row *row, size_t column);

/* Whether the text starts as a number does. */
bool starts_with_number(const char *text);

#endif
