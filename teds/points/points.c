#include "teds/points/points.h"

#include "support/memory.h"
#include "teds/points/table.h"

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define NO_COLUMN SIZE_MAX
#define LONGEST_SYMBOL 4

struct layout {
    const struct table_row *header; /* NULL if there is none */
    size_t first;                   /* the first row of numbers */
    size_t width;
    size_t raw;
    size_t value;
    struct unit unit;
    bool decimal_comma; /* some number can only be read that way */
};

static size_t count_cells(const struct table_row *row, bool numbers_only)
{
    size_t count = 0;

    for (size_t i = 0; i < row->count; i++) {
        count += numbers_only ? starts_with_number(row->cells[i]) : row->cells[i][0] != '\0';
    }
    return count;
}

/* Whether the header starts with the whole words of `name`. */
static bool is_headed(const char *header, const char *name)
{
    size_t length = strlen(name);

    return strncasecmp(header, name, length) == 0 && !isalnum((unsigned char)header[length]);
}

/* The one column that has any of the names, which end with NULL. */
static size_t column_named(const struct table_row *header, const char *const *names)
{
    size_t found = NO_COLUMN;
    size_t count = 0;

    for (size_t i = 0; header != NULL && i < header->count; i++) {
        for (const char *const *name = names; *name != NULL; name++) {
            if (names[1] == NULL && strcasecmp(header->cells[i], *name) == 0) {
                return i;
            }
            if (is_headed(header->cells[i], *name)) {
                found = i;
                count++;
            }
        }
    }
    return count == 1 ? found : NO_COLUMN;
}

/* In a row of just two cells, the first that is not `taken`. */
static size_t other_column(const struct table_row *row, size_t taken)
{
    for (size_t i = 0; count_cells(row, false) == 2 && i < row->count; i++) {
        if (i != taken && row->cells[i][0] != '\0') {
            return i;
        }
    }
    return NO_COLUMN;
}

/* "Value (degF)", "p [kPa]", and without brackets "T / K" or "temperature_degF". */
static bool find_unit(const char *header, struct unit *unit, struct failure *failure)
{
    const char *open = strpbrk(header, "([");
    const char *close = open != NULL ? strrchr(open, *open == '(' ? ')' : ']') : NULL;
    const char *start = header + strlen(header);
    struct unit found;

    while (close == NULL && start > header && strchr(" _,", start[-1]) == NULL) {
        start--;
    }
    if (close == NULL && start == header && strchr(header, '/') != NULL) {
        start = strchr(header, '/') + 1;
    }
    char *symbol =
        close != NULL ? copy_bytes(open + 1, (size_t)(close - open - 1)) : copy_text(start);
    bool known = unit_parse(symbol, &found, failure);
    bool stands_out = known ? strlen(symbol) <= LONGEST_SYMBOL : unit_seems_meant(symbol);
    bool meant = close != NULL || (stands_out && start > header);

    free(symbol);
    if (known && unit_measures(&found, &unit->si)) {
        unit->scale = found.scale;
        unit->offset = found.offset;
        return true;
    }
    if (meant && known) {
        failure_set(failure, "this unit does not measure what the channel's range does");
    }
    if (meant) {
        failure_prefix(failure, "\"%.60s\"", header);
    }
    return !meant;
}

/* The one column whose header has, in brackets, a unit that suits the channel. */
static size_t column_measuring(const struct table_row *header, const struct unit *wanted)
{
    size_t found = NO_COLUMN;
    size_t count = 0;

    for (size_t i = 0; header != NULL && i < header->count; i++) {
        struct unit unit = *wanted;
        struct failure unused;
        if (strpbrk(header->cells[i], ")]") != NULL &&
            find_unit(header->cells[i], &unit, &unused)) {
            found = i;
            count++;
        }
    }
    return count == 1 ? found : NO_COLUMN;
}

static bool find_columns(const struct table_row *numbers, const struct point_columns *columns,
                         struct layout *layout, struct failure *failure)
{
    static const char *const raw_names[] = {"raw", "count", "counts", "code", "adc", "dac", NULL};
    const struct table_row *header = layout->header;
    const struct table_row *model = header != NULL ? header : numbers;
    const char *const raw[] = {columns->raw, NULL};
    const char *const value[] = {columns->value != NULL ? columns->value : "value", NULL};

    layout->width = model->count;
    layout->raw = column_named(header, columns->raw != NULL ? raw : raw_names);
    layout->value = column_named(header, value);
    if (columns->value == NULL && layout->value == NO_COLUMN) {
        layout->value = column_measuring(header, columns->unit);
    }
    if (columns->raw == NULL && layout->raw == NO_COLUMN &&
        (header == NULL || layout->value != NO_COLUMN)) {
        layout->raw = other_column(model, layout->value);
    }
    if (columns->value == NULL && layout->value == NO_COLUMN && layout->raw != NO_COLUMN) {
        layout->value = other_column(model, layout->raw);
    }
    if (layout->raw == NO_COLUMN || layout->value == NO_COLUMN || layout->raw == layout->value) {
        return fail(failure,
                    "it is not clear which column is %s; head the columns \"raw\" and "
                    "\"value\", or give their headers as raw-column and value-column",
                    layout->raw == NO_COLUMN ? "the raw number" : "the value");
    }
    return true;
}

static bool has_decimal_comma(const char *cell)
{
    struct failure unused;
    double number;

    return strchr(cell, ',') != NULL && strchr(cell, '.') == NULL &&
           number_parse(cell, &number, &unused);
}

static bool read_number(const struct layout *layout, const char *cell, const struct unit *unit,
                        double *number, struct failure *failure)
{
    if (*cell == '\0') {
        return fail(failure, "a point needs both a raw number and a value");
    }
    if (layout->decimal_comma && strchr(cell, '.') != NULL) {
        return fail(failure,
                    "\"%.40s\" is ambiguous among numbers with decimal commas; save the "
                    "sheet with one kind of decimal mark and no thousands separators",
                    cell);
    }
    char *text = copy_text(cell);
    char *comma = strchr(text, ',');
    if (layout->decimal_comma && comma != NULL) {
        *comma = '.';
    }
    bool good = unit != NULL ? quantity_parse(text, unit, number, failure)
                             : number_parse(text, number, failure);
    free(text);
    return good && (fabs(*number) <= FLT_MAX || fail(failure, "a float cannot hold %.40s", cell));
}

static bool read_point(const struct layout *layout, const struct table_row *row,
                       struct measured_point *point, struct failure *failure)
{
    point->line = row->line;
    if (row->count > layout->width) {
        return fail(failure, "this row has more cells than the first; with decimal commas, "
                             "separate the cells by semicolons");
    }
    return read_number(layout, table_cell(row, layout->raw), NULL, &point->raw, failure) &&
           read_number(layout, table_cell(row, layout->value), &layout->unit, &point->value,
                       failure);
}

/* Finds the rows above the numbers: any titles, a header, and perhaps a row of units. */
static bool find_layout(const struct table *table, const struct point_columns *columns,
                        struct layout *layout, long *line, struct failure *failure)
{
    while (layout->first < table->count && count_cells(&table->rows[layout->first], true) < 2) {
        layout->first++;
    }
    if (layout->first == table->count) {
        return fail(failure, "no row has two numbers, separated by a comma, a semicolon or a tab");
    }
    const struct table_row *numbers = &table->rows[layout->first];
    const struct table_row *above = layout->first > 0 ? numbers - 1 : NULL;
    *line = above != NULL ? above->line : numbers->line;
    if (above != NULL && count_cells(above, true) > 0) {
        return fail(failure, "this row is neither a header nor a whole point");
    }
    layout->header = above != NULL && above->count >= 2 ? above : NULL;
    if (!find_columns(numbers, columns, layout, failure)) {
        layout->header = layout->first > 1 ? numbers - 2 : NULL;
        if (layout->header == NULL || !find_columns(numbers, columns, layout, failure)) {
            return false;
        }
    }
    if (layout->header == NULL) {
        return true;
    }
    if (layout->header == above) {
        return find_unit(table_cell(above, layout->value), &layout->unit, failure);
    }
    struct buffer unit = {0};
    const char *cell = table_cell(above, layout->value);
    buffer_printf(&unit, strpbrk(cell, "([") == cell ? "%s" : "[%s]", cell);
    bool good = find_unit(unit.data, &layout->unit, failure);
    buffer_free(&unit);
    return good;
}

bool points_read(const char *path, const struct point_columns *columns,
                 struct measured_points *points, struct failure *failure)
{
    struct layout layout = {.unit = *columns->unit};
    struct table table = {0};
    long line = 1;

    if (!table_read(path, &table, failure)) {
        table_free(&table);
        return false;
    }
    bool good = find_layout(&table, columns, &layout, &line, failure);
    for (size_t i = layout.first; good && i < table.count; i++) {
        layout.decimal_comma |= has_decimal_comma(table_cell(&table.rows[i], layout.raw)) ||
                                has_decimal_comma(table_cell(&table.rows[i], layout.value));
    }
    points->items = allocate(table.count + 1, sizeof *points->items);
    for (size_t i = layout.first; good && i < table.count; i++) {
        line = table.rows[i].line;
        good = read_point(&layout, &table.rows[i], &points->items[points->count++], failure);
    }
    if (!good) {
        failure_prefix(failure, "%s:%ld", path, line);
    }
    table_free(&table);
    return good;
}
