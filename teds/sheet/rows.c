#include "teds/sheet/rows.h"

#include "support/memory.h"

#include <stdlib.h>
#include <string.h>

/* No label starts further in than this. */
#define DEEPEST_LABEL 12

static struct row row_of(const char *line)
{
    size_t indent = strspn(line, " ");
    const char *label = line + indent;
    const char *end = indent > DEEPEST_LABEL ? label : indent > 0 ? strstr(label, "  ") : NULL;

    if (end == NULL) {
        end = label + strlen(label);
    }
    return (struct row){indent, copy_bytes(label, (size_t)(end - label)),
                        copy_text(end + strspn(end, " "))};
}

struct rows rows_of(const char *text)
{
    struct rows rows = {0};

    while (*text != '\0') {
        size_t length = strcspn(text, "\n");
        if (strspn(text, " ") < length) {
            char *line = copy_bytes(text, length);
            rows.items = reallocate(rows.items, rows.count + 1, sizeof *rows.items);
            rows.items[rows.count++] = row_of(line);
            free(line);
        }
        text += length + (text[length] == '\n');
    }
    return rows;
}

void rows_free(struct rows *rows)
{
    for (size_t i = 0; i < rows->count; i++) {
        free(rows->items[i].label);
        free(rows->items[i].value);
    }
    free(rows->items);
    *rows = (struct rows){0};
}
