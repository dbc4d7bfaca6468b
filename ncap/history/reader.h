/* The thread that answers queries, so that a long one delays neither the loop nor the writer. */
#ifndef NCAP_HISTORY_READER_H
#define NCAP_HISTORY_READER_H

#include "ncap/history/query.h"

struct reader {
    const char *path;
    struct loop *loop;
    struct watch answered; /* not a task, which could outlive the reader in the loop's queue */
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    struct query *waiting;
    struct query *finished;
    size_t unanswered; /* the loop's alone */
    atomic_bool stopping;
};

bool reader_start(struct reader *reader, const char *path, struct loop *loop,
                  struct failure *failure);

/* False if too many are waiting. */
bool reader_ask(struct reader *reader, struct query *query);

/* Every query is done first; long ones fail. */
void reader_stop(struct reader *reader);

#endif
