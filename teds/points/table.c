#include "teds/points/table.h"

#include "support/files.h"
#include "support/memory.h"
#include "teds/quantity/scan.h"
#include "teds/xml/encoding.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define MOST_FILE_SIZE (16UL << 20)

bool starts_with_number(const char *text)
{
    return isdigit((unsigned char)text[strspn(text, "+-.,")]);
}

/* Going by the lines that start with a number, since a title may hold anything. */
static char separator_of(const char *text)
{
    bool tabs = false;

    while (*text != '\0') {
        size_t length = strcspn(text, "\n");
        const char *number = text + strspn(text, " \t;,\"");
        const char *tab = number + strcspn(number, "\t\n");

        if (starts_with_number(number)) {
            if (memchr(text, ';', length) != NULL) {
                return ';';
            }
            tabs |=
                *tab == '\t' && tab[-1] != ',' && starts_with_number(tab + strspn(tab, "\t \""));
        }
        text += length + (text[length] == '\n');
    }
    return tabs ? '\t' : ',';
}

/* Moves to the separator or the line's end that follows the cell. False if a quote stays open. */
static bool read_cell(const char **text, char separator, long *line, struct buffer *cell)
{
    const char *at = *text + strspn(*text, " ");
    bool quoted = *at == '"';

    for (at += quoted; *at != '\0' && (quoted || (*at != separator && *at != '\n')); at++) {
        if (quoted && *at == '"' && at[1] != '"') {
            quoted = false;
            continue;
        }
        at += quoted && *at == '"';
        *line += *at == '\n';
        buffer_add_byte(cell, *at);
    }
    *text = at;
    return !quoted;
}

static bool read_row(const char **text, char separator, long *line, struct table_row *row)
{
    bool closed;

    for (;; ++*text) {
        struct buffer cell = {0};
        closed = read_cell(text, separator, line, &cell);
        row->cells = reallocate(row->cells, row->count + 1, sizeof *row->cells);
        row->cells[row->count++] = scan_plain_copy(buffer_text(&cell));
        buffer_free(&cell);
        if (**text != separator) {
            break;
        }
    }
    while (row->count > 0 && row->cells[row->count - 1][0] == '\0') {
        free(row->cells[--row->count]);
    }
    return closed;
}

static bool split(const char *path, const char *text, struct table *table, struct failure *failure)
{
    char separator = separator_of(text);

    for (long line = 1; *text != '\0'; line++, text += *text == '\n') {
        struct table_row row = {.line = line};

        if (strncmp(text, "# ", 2) == 0) {
            text += strcspn(text, "\n");
            continue;
        }
        bool closed = read_row(&text, separator, &line, &row);
        if (row.count > 0) {
            table->rows = reallocate(table->rows, table->count + 1, sizeof *table->rows);
            table->rows[table->count++] = row;
        } else {
            free(row.cells);
        }
        if (!closed) {
            return fail(failure, "%s:%ld: a quotation mark is never closed", path, row.line);
        }
    }
    return true;
}

bool table_read(const char *path, struct table *table, struct failure *failure)
{
    struct buffer content = {0};
    struct buffer text = {0};
    bool good = file_read(path, MOST_FILE_SIZE, &content, failure) &&
                (strncmp(buffer_text(&content), "PK\3\4", 4) != 0 ||
                 fail(failure, "%s: this is a workbook; save its sheet as CSV", path)) &&
                xml_decode(path, buffer_bytes(&content), &text, failure) &&
                split(path, buffer_text(&text), table, failure);

    buffer_free(&text);
    buffer_free(&content);
    return good;
}

void table_free(struct table *table)
{
    for (size_t i = 0; i < table->count; i++) {
        for (size_t k = 0; k < table->rows[i].count; k++) {
            free(table->rows[i].cells[k]);
        }
        free(table->rows[i].cells);
    }
    free(table->rows);
    *table = (struct table){0};
}

const char *table_cell(const struct table_row *row, size_t column)
{
    return column < row->count ? row->cells[column] : "";
}
