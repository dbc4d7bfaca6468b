#include "ncap/history/store.h"

#include "ncap/history/identity.h"

#include <endian.h>
#include <math.h>
#include <string.h>

#define APPLICATION_ID 825505073 /* "1451" in ASCII */
#define SCHEMA_VERSION 1
#define PRUNE_ROWS 2000

#define QUOTED(number) #number
#define AS_TEXT(number) QUOTED(number)

static const char schema[] =
    "BEGIN IMMEDIATE;"
    "CREATE TABLE series (id INTEGER PRIMARY KEY, link TEXT NOT NULL, stim TEXT NOT NULL,"
    " channel INTEGER NOT NULL, name TEXT NOT NULL, unit TEXT NOT NULL, digits INTEGER NOT NULL,"
    " seen INTEGER NOT NULL, UNIQUE (link, stim, channel, name, unit));"
    "CREATE TABLE samples (id INTEGER PRIMARY KEY, series INTEGER NOT NULL REFERENCES series,"
    " time INTEGER NOT NULL, value REAL, min REAL, max REAL, quality INTEGER NOT NULL,"
    " all_values BLOB);"
    "CREATE INDEX samples_by_time ON samples (series, time);"
    "PRAGMA application_id = " AS_TEXT(APPLICATION_ID) ";"
                                                       "PRAGMA user_version = " AS_TEXT(
                                                           SCHEMA_VERSION) ";"
                                                                           "COMMIT;";

static bool execute(struct store *store, const char *sql)
{
    return sqlite3_exec(store->database, sql, NULL, NULL, NULL) == SQLITE_OK;
}

static sqlite3_stmt *prepare(struct store *store, const char *sql)
{
    sqlite3_stmt *statement = NULL;

    sqlite3_prepare_v2(store->database, sql, -1, &statement, NULL);
    return statement;
}

/* Runs a statement that gives at most one number, and frees it. */
static bool finish(sqlite3_stmt *statement, int64_t *number)
{
    if (statement == NULL) {
        return false;
    }
    if (sqlite3_step(statement) == SQLITE_ROW && number != NULL) {
        *number = sqlite3_column_int64(statement, 0);
    }
    return sqlite3_finalize(statement) == SQLITE_OK;
}

static enum store_outcome explain(struct store *store)
{
    int code = sqlite3_errcode(store->database);

    failure_set(&store->failure, "%s: %s", store->path, sqlite3_errmsg(store->database));
    if (code == SQLITE_FULL) {
        return STORE_FULL;
    }
    return code == SQLITE_IOERR || code == SQLITE_BUSY ? STORE_FAILED : STORE_REFUSED;
}

static enum store_outcome recognise(struct store *store, bool *is_new)
{
    static const struct database_kind kind = {"history", APPLICATION_ID, SCHEMA_VERSION};
    struct database_identity found = {0};

    if (!finish(prepare(store, "PRAGMA application_id"), &found.application) ||
        !finish(prepare(store, "PRAGMA user_version"), &found.version) ||
        !finish(prepare(store, "SELECT count(*) FROM sqlite_master"), &found.tables)) {
        return explain(store);
    }
    *is_new = database_is_new(&found);
    bool usable = *is_new || database_is(&found, &kind, store->path, &store->failure);
    return usable ? STORE_DONE : STORE_REFUSED;
}

static enum store_outcome set_up(struct store *store)
{
    bool is_new = false;

    sqlite3_busy_timeout(store->database, STORE_BUSY_MS);
    /* Even closing would write to a database that is then refused. */
    sqlite3_db_config(store->database, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    enum store_outcome outcome = recognise(store, &is_new);
    if (outcome != STORE_DONE) {
        return outcome;
    }
    sqlite3_db_config(store->database, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, NULL);
    if ((is_new && !(execute(store, "PRAGMA auto_vacuum = FULL") && execute(store, schema))) ||
        !execute(store, "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;"
                        "PRAGMA journal_size_limit = 4194304")) {
        return explain(store);
    }
    store->insert = prepare(store, "INSERT INTO samples VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)");
    return store->insert != NULL ? STORE_DONE : explain(store);
}

enum store_outcome store_open(struct store *store)
{
    if (store->database != NULL) {
        return STORE_DONE;
    }
    int code = sqlite3_open(store->path, &store->database);
    enum store_outcome outcome = code == SQLITE_OK ? set_up(store) : explain(store);
    if (outcome != STORE_DONE) {
        store_close(store);
    }
    store->generation++;
    return outcome;
}

void store_close(struct store *store)
{
    sqlite3_finalize(store->insert);
    sqlite3_close(store->database);
    store->insert = NULL;
    store->database = NULL;
}

static void bind_text(sqlite3_stmt *statement, int place, const struct buffer *text)
{
    sqlite3_bind_text(statement, place, buffer_text(text), (int)text->size, SQLITE_STATIC);
}

void store_bind_series(sqlite3_stmt *statement, const struct series *series)
{
    bind_text(statement, 1, &series->link);
    bind_text(statement, 2, &series->stim);
    sqlite3_bind_int64(statement, 3, series->channel);
    bind_text(statement, 4, &series->name);
    bind_text(statement, 5, &series->unit);
}

static bool find_row(struct store *store, struct series *series, int64_t time_ns)
{
    if (series->generation == store->generation) {
        return true;
    }
    sqlite3_stmt *statement =
        prepare(store, "INSERT INTO series VALUES (NULL, ?1, ?2, ?3, ?4, ?5, ?6, ?7)"
                       " ON CONFLICT DO UPDATE SET digits = ?6, seen = ?7 RETURNING id");
    if (statement == NULL) {
        return false;
    }
    store_bind_series(statement, series);
    sqlite3_bind_int(statement, 6, series->digits);
    sqlite3_bind_int64(statement, 7, time_ns);
    series->generation = store->generation;
    return finish(statement, &series->row);
}

/* SQLite stores NaN as NULL. */
static void bind_values(sqlite3_stmt *insert, const struct record *record, struct buffer *packed)
{
    double sum = 0;
    double least = NAN;
    double greatest = NAN;
    size_t finite = 0;

    buffer_truncate(packed, 0);
    for (size_t i = 0; i < record->count; i++) {
        double value = record->values[i];
        uint64_t bits = 0;
        memcpy(&bits, &value, sizeof bits);
        bits = htobe64(bits);
        buffer_add(packed, &bits, sizeof bits);
        if (isfinite(value)) {
            sum += value;
            least = fmin(least, value);
            greatest = fmax(greatest, value);
            finite++;
        }
    }
    bool is_series = record->count > 1;
    sqlite3_bind_double(insert, 3, finite > 0 ? sum / (double)finite : NAN);
    sqlite3_bind_double(insert, 4, is_series ? least : NAN);
    sqlite3_bind_double(insert, 5, is_series ? greatest : NAN);
    sqlite3_bind_blob(insert, 7, is_series ? packed->data : NULL, (int)packed->size, SQLITE_STATIC);
}

static bool insert(struct store *store, const struct record *record, struct buffer *packed)
{
    if (!find_row(store, record->series, record->time_ns)) {
        return false;
    }
    sqlite3_bind_int64(store->insert, 1, record->series->row);
    sqlite3_bind_int64(store->insert, 2, record->time_ns);
    sqlite3_bind_int(store->insert, 6, (int)record->quality);
    bind_values(store->insert, record, packed);
    sqlite3_step(store->insert);
    return sqlite3_reset(store->insert) == SQLITE_OK;
}

static enum store_outcome give_up(struct store *store)
{
    enum store_outcome outcome = explain(store);

    execute(store, "ROLLBACK");
    store->generation++;
    /* Emptying the log may be all the room that the next try needs. */
    sqlite3_wal_checkpoint_v2(store->database, NULL, SQLITE_CHECKPOINT_PASSIVE, NULL, NULL);
    return outcome;
}

enum store_outcome store_append(struct store *store, const struct record *records)
{
    struct buffer packed = {0};
    bool ok = execute(store, "BEGIN IMMEDIATE");

    for (const struct record *record = records; ok && record != NULL; record = record->next) {
        ok = insert(store, record, &packed);
    }
    buffer_free(&packed);
    return ok && execute(store, "COMMIT") ? STORE_DONE : give_up(store);
}

/* Adds the number of rows that went to `deleted`. */
static bool delete_rows(struct store *store, const char *sql, int64_t argument, int64_t *deleted)
{
    sqlite3_stmt *statement = prepare(store, sql);

    if (statement != NULL) {
        sqlite3_bind_int64(statement, 1, argument);
    }
    if (!finish(statement, NULL)) {
        return false;
    }
    *deleted += sqlite3_changes(store->database);
    return true;
}

enum store_outcome store_prune(struct store *store, int64_t oldest_ns, int64_t max_bytes,
                               bool *more)
{
    static const char expired[] =
        "DELETE FROM samples WHERE id IN (SELECT samples.id FROM series CROSS JOIN samples"
        " ON samples.series = series.id AND time < ? LIMIT " AS_TEXT(PRUNE_ROWS) ")";
    /* The oldest hundredth, since a row may be a few bytes or half a megabyte. */
    static const char surplus[] =
        "DELETE FROM samples WHERE id IN (SELECT id FROM samples ORDER BY id LIMIT min(?, 1 +"
        " coalesce((SELECT max(id) FROM samples) - (SELECT min(id) FROM samples), 0) / 100))";
    static const char unused[] = "DELETE FROM series WHERE NOT EXISTS"
                                 " (SELECT 1 FROM samples WHERE samples.series = series.id)";
    static const char size[] = "SELECT page_count * page_size FROM pragma_page_count, "
                               "pragma_page_size";
    int64_t bytes = 0;
    int64_t deleted = 0;

    *more = false;
    if (!delete_rows(store, expired, oldest_ns, &deleted) ||
        !finish(prepare(store, size), &bytes) ||
        (bytes > max_bytes && !delete_rows(store, surplus, PRUNE_ROWS, &deleted)) ||
        (deleted > 0 && !execute(store, unused))) {
        return give_up(store);
    }
    if (deleted > 0 && sqlite3_changes(store->database) > 0) {
        store->generation++;
    }
    *more = deleted >= PRUNE_ROWS || (deleted > 0 && bytes > max_bytes);
    return STORE_DONE;
}
