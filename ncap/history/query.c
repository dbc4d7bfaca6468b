#include "ncap/history/query.h"

#include "ncap/history/store.h"

#include <math.h>

/* An answer with more of series' values than this gives only their means and extremes. */
#define MOST_VALUE_BYTES (250000 * (int64_t)sizeof(double))

#define IN_RANGE                                                                                   \
    " FROM samples WHERE time BETWEEN ?6 AND ?7 AND series = (SELECT id FROM series"               \
    " WHERE link = ?1 AND stim = ?2 AND channel = ?3 AND name = ?4 AND unit = ?5)"

struct extent {
    uint64_t count;
    int64_t first_ns;
    int64_t last_ns;
    int64_t value_bytes;
};

static void copy_column(struct buffer *out, sqlite3_stmt *row, int column)
{
    const unsigned char *text = sqlite3_column_text(row, column);

    buffer_add(out, text, (size_t)sqlite3_column_bytes(row, column));
}

/* Completes the series of a link whose STIM is absent. */
static enum query_outcome recall(struct query *query, sqlite3 *database)
{
    static const char sql[] =
        "SELECT stim, channel, name, unit, digits FROM series WHERE link = ?1 AND stim ="
        " (SELECT stim FROM series WHERE link = ?1 ORDER BY seen DESC LIMIT 1) AND"
        " iif(?2 GLOB '*[^0-9]*', name = ?2, channel = CAST(?2 AS INTEGER)) ORDER BY seen DESC";
    struct series *series = query->series;
    enum query_outcome outcome = QUERY_UNKNOWN;
    sqlite3_stmt *rows = NULL;

    if (sqlite3_prepare_v2(database, sql, -1, &rows, NULL) != SQLITE_OK) {
        return QUERY_FAILED;
    }
    sqlite3_bind_text(rows, 1, buffer_text(&series->link), -1, SQLITE_STATIC);
    sqlite3_bind_text(rows, 2, query->channel, -1, SQLITE_STATIC);
    while (sqlite3_step(rows) == SQLITE_ROW) {
        unsigned channel = (unsigned)sqlite3_column_int(rows, 1);
        if (outcome == QUERY_UNKNOWN) {
            copy_column(&series->stim, rows, 0);
            copy_column(&series->name, rows, 2);
            copy_column(&series->unit, rows, 3);
            series->channel = channel;
            series->digits = sqlite3_column_int(rows, 4);
            outcome = QUERY_DONE;
        } else if (channel != series->channel) {
            outcome = QUERY_AMBIGUOUS;
        }
    }
    return sqlite3_finalize(rows) == SQLITE_OK ? outcome : QUERY_FAILED;
}

static sqlite3_stmt *select_range(const struct query *query, sqlite3 *database, const char *sql)
{
    sqlite3_stmt *rows = NULL;

    if (sqlite3_prepare_v2(database, sql, -1, &rows, NULL) == SQLITE_OK) {
        store_bind_series(rows, query->series);
        sqlite3_bind_int64(rows, 6, query->from_ns);
        sqlite3_bind_int64(rows, 7, query->to_ns);
    }
    return rows;
}

static bool measure(const struct query *query, sqlite3 *database, struct extent *extent)
{
    sqlite3_stmt *row = select_range(
        query, database, "SELECT count(*), min(time), max(time), sum(length(all_values))" IN_RANGE);

    if (row != NULL && sqlite3_step(row) == SQLITE_ROW) {
        *extent =
            (struct extent){(uint64_t)sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1),
                            sqlite3_column_int64(row, 2), sqlite3_column_int64(row, 3)};
    }
    return row != NULL && sqlite3_finalize(row) == SQLITE_OK;
}

static double number_at(sqlite3_stmt *row, int column)
{
    return sqlite3_column_type(row, column) == SQLITE_NULL ? NAN
                                                           : sqlite3_column_double(row, column);
}

static struct point point_at(sqlite3_stmt *row)
{
    const uint8_t *values = sqlite3_column_blob(row, 5);

    return (struct point){
        .time_ns = sqlite3_column_int64(row, 0),
        .mean = number_at(row, 1),
        .least = number_at(row, 2),
        .greatest = number_at(row, 3),
        .count = 1,
        .quality = (enum ieee1451_quality)sqlite3_column_int(row, 4),
        .values = {values, (size_t)sqlite3_column_bytes(row, 5)},
    };
}

/* `numbers` counts the samples in the point that have a value. */
static void merge(struct point *point, const struct point *sample, uint64_t *numbers)
{
    if (!isnan(sample->mean)) {
        ++*numbers;
        point->mean = *numbers == 1 ? sample->mean
                                    : point->mean + (sample->mean - point->mean) / (double)*numbers;
    }
    point->least = fmin(point->least, sample->least);
    point->greatest = fmax(point->greatest, sample->greatest);
    point->quality = sample->quality > point->quality ? sample->quality : point->quality;
    point->count++;
}

static void list_all(struct query *query, sqlite3_stmt *rows)
{
    for (bool first = true; sqlite3_step(rows) == SQLITE_ROW; first = false) {
        struct point point = point_at(rows);
        format_point(query, &point, first);
    }
}

/* One point for each equal stretch of time that has samples. */
static void list_thinned(struct query *query, sqlite3_stmt *rows, const struct extent *extent)
{
    uint64_t start_ns = (uint64_t)extent->first_ns;
    uint64_t width_ns = ((uint64_t)extent->last_ns - start_ns) / query->points + 1;
    bool more = sqlite3_step(rows) == SQLITE_ROW;

    for (bool first = true; more; first = false) {
        struct point point = point_at(rows);
        uint64_t stretch = ((uint64_t)point.time_ns - start_ns) / width_ns;
        uint64_t numbers = isnan(point.mean) ? 0U : 1U;
        while ((more = sqlite3_step(rows) == SQLITE_ROW)) {
            struct point sample = point_at(rows);
            if (((uint64_t)sample.time_ns - start_ns) / width_ns != stretch) {
                break;
            }
            merge(&point, &sample, &numbers);
        }
        format_point(query, &point, first);
    }
}

static bool list(struct query *query, sqlite3 *database)
{
    struct extent extent = {0};

    if (!measure(query, database, &extent)) {
        return false;
    }
    sqlite3_stmt *rows =
        select_range(query, database,
                     "SELECT time, value, coalesce(min, value), coalesce(max, value), quality,"
                     " iif(?8, all_values, NULL)" IN_RANGE " ORDER BY time");
    if (rows == NULL) {
        return false;
    }
    bool all_fit = extent.count <= query->points;
    sqlite3_bind_int(rows, 8, all_fit && extent.value_bytes <= MOST_VALUE_BYTES);
    format_head(query);
    if (all_fit) {
        list_all(query, rows);
    } else {
        list_thinned(query, rows, &extent);
    }
    format_tail(query);
    return sqlite3_finalize(rows) == SQLITE_OK;
}

void query_run(struct query *query, sqlite3 *database)
{
    /* One transaction, so that the samples counted are the samples listed. */
    query->outcome =
        sqlite3_exec(database, "BEGIN", NULL, NULL, NULL) == SQLITE_OK ? QUERY_DONE : QUERY_FAILED;
    if (query->outcome == QUERY_DONE && query->channel != NULL) {
        query->outcome = recall(query, database);
    }
    if (query->outcome == QUERY_DONE && !list(query, database)) {
        query->outcome = QUERY_FAILED;
    }
    if (query->outcome == QUERY_FAILED) {
        buffer_truncate(&query->text, 0);
        buffer_add_text(&query->text, sqlite3_errmsg(database));
    }
    sqlite3_exec(database, "ROLLBACK", NULL, NULL, NULL);
}
