#include "ncap/journal/disk.h"

#include "ncap/history/identity.h"
#include "support/files.h"

#include <sqlite3.h>
#include <stdlib.h>
#include <string.h>

#define APPLICATION_ID 825505098 /* "145J" in ASCII */
#define SCHEMA_VERSION 1
#define BUSY_MS 2000

struct disk {
    struct buffer path;
    sqlite3 *database;
    bool is_new;
    struct loop *loop;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    struct batch *batch;
    bool stopping;
};

static bool execute(struct disk *disk, const char *sql)
{
    return sqlite3_exec(disk->database, sql, NULL, NULL, NULL) == SQLITE_OK;
}

static bool explain(struct disk *disk, struct failure *failure)
{
    return fail(failure, "%s: %s", disk->path.data, sqlite3_errmsg(disk->database));
}

/* Calls `take` for each row. It is false for one that cannot be ours. */
static bool each_row(struct disk *disk, const char *sql, bool (*take)(sqlite3_stmt *, void *),
                     void *context, struct failure *failure)
{
    sqlite3_stmt *rows = NULL;
    bool sound = true;

    if (sqlite3_prepare_v2(disk->database, sql, -1, &rows, NULL) != SQLITE_OK) {
        return explain(disk, failure);
    }
    while (sound && sqlite3_step(rows) == SQLITE_ROW) {
        sound = take(rows, context);
    }
    if (sqlite3_finalize(rows) != SQLITE_OK) {
        return explain(disk, failure);
    }
    return sound || fail(failure, "%s is damaged", disk->path.data);
}

static const char *text_at(sqlite3_stmt *row, int column)
{
    const char *text = (const char *)sqlite3_column_text(row, column);

    return text != NULL ? text : "";
}

static bool take_identity(sqlite3_stmt *row, void *context)
{
    *(struct database_identity *)context = (struct database_identity){
        sqlite3_column_int(row, 0), sqlite3_column_int(row, 1), sqlite3_column_int(row, 2)};
    return true;
}

static bool take_verdict(sqlite3_stmt *row, void *context)
{
    (void)context;
    return strcmp(text_at(row, 0), "ok") == 0;
}

/* From the first four columns, which both tables share. NULL if the id is none that is given. */
static struct entry *entry_at(sqlite3_stmt *row, struct entry *model)
{
    model->id = sqlite3_column_int64(row, 0);
    model->time_ns = sqlite3_column_int64(row, 1);
    model->source = text_at(row, 2);
    model->message = text_at(row, 3);
    model->stored = true;
    return model->id > 0 && model->id < INT64_MAX / 2 ? entry_new(model) : NULL;
}

static bool take_entry(sqlite3_stmt *row, void *context)
{
    const struct disk_reader *reader = context;
    struct entry model = {.alarm = sqlite3_column_int64(row, 5), .by = text_at(row, 6)};

    while (model.kind < ENTRY_KINDS && strcmp(entry_kind_names[model.kind], text_at(row, 4)) != 0) {
        model.kind++;
    }
    struct entry *entry = model.kind < ENTRY_KINDS ? entry_at(row, &model) : NULL;
    if (entry != NULL) {
        reader->entry(reader->context, entry);
    }
    return entry != NULL;
}

static bool take_alarm(sqlite3_stmt *row, void *context)
{
    const struct disk_reader *reader = context;
    struct raisings raised = {sqlite3_column_int64(row, 4), sqlite3_column_int64(row, 5)};
    struct entry model = {.kind = ENTRY_ALARM};
    struct entry *first = raised.count > 0 ? entry_at(row, &model) : NULL;

    if (first == NULL) {
        return false;
    }
    struct alarm *alarm = alarm_new(first);
    alarm->raised = raised;
    alarm->shown = raised;
    alarm->stored = true;
    reader->alarm(reader->context, alarm);
    return true;
}

static bool load(struct disk *disk, struct disk_reader reader, struct failure *failure)
{
    static const struct database_kind kind = {"a journal", APPLICATION_ID, SCHEMA_VERSION};
    struct database_identity found = {0};

    sqlite3_busy_timeout(disk->database, BUSY_MS);
    /* Closing would otherwise write to a refused database that has a write-ahead log. */
    sqlite3_db_config(disk->database, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    if (!each_row(disk,
                  "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master)"
                  " FROM pragma_application_id, pragma_user_version",
                  take_identity, &found, failure)) {
        return false;
    }
    disk->is_new = database_is_new(&found);
    if (disk->is_new) {
        return true;
    }
    return database_is(&found, &kind, disk->path.data, failure) &&
           each_row(disk, "PRAGMA quick_check(1)", take_verdict, NULL, failure) &&
           each_row(disk,
                    "SELECT id, time, source, message, kind, alarm, who FROM entries ORDER BY id",
                    take_entry, &reader, failure) &&
           each_row(disk,
                    "SELECT id, time, source, message, count, last_time FROM alarms ORDER BY id",
                    take_alarm, &reader, failure);
}

static bool execute_made(struct disk *disk, char *sql)
{
    bool done = sql != NULL && execute(disk, sql);

    sqlite3_free(sql);
    return done;
}

static bool make_tables(struct disk *disk)
{
    return execute(disk, "CREATE TABLE IF NOT EXISTS entries (id INTEGER PRIMARY KEY,"
                         " time INTEGER NOT NULL, source TEXT NOT NULL, message TEXT NOT NULL,"
                         " kind TEXT NOT NULL, alarm INTEGER, who TEXT);"
                         "CREATE TABLE IF NOT EXISTS alarms (id INTEGER PRIMARY KEY,"
                         " time INTEGER NOT NULL, source TEXT NOT NULL, message TEXT NOT NULL,"
                         " count INTEGER NOT NULL, last_time INTEGER NOT NULL)") &&
           execute_made(disk,
                        sqlite3_mprintf("PRAGMA application_id = %d; PRAGMA user_version = %d",
                                        APPLICATION_ID, SCHEMA_VERSION));
}

static bool write_entry(struct disk *disk, const struct entry *entry)
{
    return execute_made(disk, sqlite3_mprintf("REPLACE INTO entries VALUES (%lld, %lld, %Q, %Q, %Q,"
                                              " nullif(%lld, 0), nullif(%Q, ''))",
                                              (long long)entry->id, (long long)entry->time_ns,
                                              entry->source, entry->message,
                                              entry_kind_names[entry->kind],
                                              (long long)entry->alarm, entry->by));
}

static bool write_change(struct disk *disk, const struct alarm_change *change)
{
    const struct entry *first = change->alarm->first;
    long long id = first->id;

    if (change->closing) {
        return execute_made(disk, sqlite3_mprintf("DELETE FROM alarms WHERE id = %lld", id));
    }
    return execute_made(
        disk, sqlite3_mprintf("REPLACE INTO alarms VALUES (%lld, %lld, %Q, %Q, %lld, %lld)", id,
                              (long long)first->time_ns, first->source, first->message,
                              (long long)change->raised.count, (long long)change->raised.last_ns));
}

/* No write-ahead log, since even reading one needs room, and a full disk must not stop a start. */
void disk_write(struct disk *disk, struct batch *batch)
{
    bool done = execute(disk, "PRAGMA journal_mode = TRUNCATE; PRAGMA synchronous = FULL;"
                              "BEGIN IMMEDIATE") &&
                (!disk->is_new || make_tables(disk)) &&
                execute_made(disk, sqlite3_mprintf("DELETE FROM entries WHERE id < %lld",
                                                   (long long)batch->oldest_id));

    for (size_t i = 0; done && i < batch->entry_count; i++) {
        done = batch->entries[i]->id < batch->oldest_id || write_entry(disk, batch->entries[i]);
    }
    for (size_t i = 0; done && i < batch->change_count; i++) {
        done = write_change(disk, &batch->changes[i]);
    }
    if (done && execute(disk, "COMMIT")) {
        disk->is_new = false;
        return;
    }
    explain(disk, &batch->problem);
    execute(disk, "ROLLBACK");
}

/* NULL when it is time to stop. */
static struct batch *await_batch(struct disk *disk)
{
    pthread_mutex_lock(&disk->lock);
    while (disk->batch == NULL && !disk->stopping) {
        pthread_cond_wait(&disk->changed, &disk->lock);
    }
    struct batch *batch = disk->batch;
    disk->batch = NULL;
    pthread_mutex_unlock(&disk->lock);
    return batch;
}

static void *write_batches(void *context)
{
    struct disk *disk = context;

    for (struct batch *batch = await_batch(disk); batch != NULL; batch = await_batch(disk)) {
        disk_write(disk, batch);
        loop_post(disk->loop, &batch->finished);
    }
    return NULL;
}

static bool start_thread(struct disk *disk, struct failure *failure)
{
    int error = pthread_create(&disk->thread, NULL, write_batches, disk);

    return error == 0 || fail(failure, "cannot start the journal's thread: %s", strerror(error));
}

struct disk *disk_open(const char *folder, const struct disk_reader *reader, struct loop *loop,
                       struct failure *failure)
{
    struct disk *disk = allocate(1, sizeof *disk);

    *disk = (struct disk){
        .loop = loop, .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    /* SQLite would take a path that starts with "file:" for a URI. */
    buffer_printf(&disk->path, "%s%s/journal.sqlite", folder[0] == '/' ? "" : "./", folder);
    if (folder_make(folder, failure) &&
        (sqlite3_open(disk->path.data, &disk->database) == SQLITE_OK || explain(disk, failure)) &&
        load(disk, *reader, failure) && start_thread(disk, failure)) {
        return disk;
    }
    disk_close(disk);
    return NULL;
}

void disk_start(struct disk *disk, struct batch *batch)
{
    pthread_mutex_lock(&disk->lock);
    disk->batch = batch;
    pthread_cond_signal(&disk->changed);
    pthread_mutex_unlock(&disk->lock);
}

void disk_stop(struct disk *disk)
{
    pthread_mutex_lock(&disk->lock);
    disk->stopping = true;
    pthread_cond_signal(&disk->changed);
    pthread_mutex_unlock(&disk->lock);
    pthread_join(disk->thread, NULL);
}

void disk_close(struct disk *disk)
{
    sqlite3_close(disk->database);
    buffer_free(&disk->path);
    free(disk);
}
