/* The text of `teds show`, taken apart into its labels and values. */
#ifndef TEDS_SHEET_ROWS_H
#define TEDS_SHEET_ROWS_H

#include <stddef.h>

struct row {
    size_t indent; /* 0 for a heading */
    char *label;   /* empty if the value carries on from the row before */
    char *value;   /* empty for a heading or a remark */
};

struct rows {
    struct row *items;
    size_t count;
};

struct rows rows_of(const char *text);
void rows_free(struct rows *rows);

#endif
