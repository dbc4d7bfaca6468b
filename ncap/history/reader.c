#include "ncap/history/reader.h"

#include "ncap/history/store.h"

#include <errno.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#define MOST_QUERIES 256
#define STEPS_BETWEEN_LOOKS 10000

static void append(struct query **list, struct query *query)
{
    while (*list != NULL) {
        list = &(*list)->next;
    }
    query->next = NULL;
    *list = query;
}

static int is_stopping(void *context)
{
    return atomic_load(&((struct reader *)context)->stopping);
}

static void answer(struct reader *reader, struct query *query)
{
    sqlite3 *database = NULL;

    if (sqlite3_open_v2(reader->path, &database, SQLITE_OPEN_READONLY, NULL) == SQLITE_OK) {
        sqlite3_busy_timeout(database, STORE_BUSY_MS);
        sqlite3_progress_handler(database, STEPS_BETWEEN_LOOKS, is_stopping, reader);
        query_run(query, database);
    } else {
        query->outcome = QUERY_FAILED;
        buffer_add_text(&query->text, sqlite3_errmsg(database));
    }
    sqlite3_close(database);
}

static void *run(void *context)
{
    struct reader *reader = context;

    pthread_mutex_lock(&reader->lock);
    while (reader->waiting != NULL || !reader->stopping) {
        struct query *query = reader->waiting;
        if (query == NULL) {
            pthread_cond_wait(&reader->changed, &reader->lock);
            continue;
        }
        reader->waiting = query->next;
        pthread_mutex_unlock(&reader->lock);
        answer(reader, query);
        pthread_mutex_lock(&reader->lock);
        append(&reader->finished, query);
        eventfd_write(reader->answered.descriptor, 1);
    }
    pthread_mutex_unlock(&reader->lock);
    return NULL;
}

static void deliver(struct watch *watch, uint32_t events)
{
    struct reader *reader = CONTAINER_OF(watch, struct reader, answered);
    eventfd_t count = 0;

    (void)events;
    eventfd_read(watch->descriptor, &count);
    pthread_mutex_lock(&reader->lock);
    struct query *query = reader->finished;
    reader->finished = NULL;
    pthread_mutex_unlock(&reader->lock);
    while (query != NULL) {
        struct query *next = query->next;
        reader->unanswered--;
        query->done(query);
        query = next;
    }
}

bool reader_start(struct reader *reader, const char *path, struct loop *loop,
                  struct failure *failure)
{
    *reader = (struct reader){
        .path = path,
        .loop = loop,
        .answered = {eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), deliver},
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
    };
    int error = loop_watch(loop, &reader->answered, EPOLLIN)
                    ? pthread_create(&reader->thread, NULL, run, reader)
                    : errno;
    if (error != 0) {
        close(reader->answered.descriptor);
        return fail(failure, "cannot start a thread: %s", strerror(error));
    }
    return true;
}

bool reader_ask(struct reader *reader, struct query *query)
{
    if (reader->unanswered == MOST_QUERIES || reader->stopping) {
        return false;
    }
    reader->unanswered++;
    pthread_mutex_lock(&reader->lock);
    append(&reader->waiting, query);
    pthread_cond_signal(&reader->changed);
    pthread_mutex_unlock(&reader->lock);
    return true;
}

void reader_stop(struct reader *reader)
{
    pthread_mutex_lock(&reader->lock);
    reader->stopping = true;
    pthread_cond_signal(&reader->changed);
    pthread_mutex_unlock(&reader->lock);
    pthread_join(reader->thread, NULL);
    deliver(&reader->answered, 0);
    loop_watch(reader->loop, &reader->answered, 0);
    close(reader->answered.descriptor);
}
