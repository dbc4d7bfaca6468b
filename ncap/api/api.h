/* The routes, apart from how a request arrives: over HTTP, or from a command in this process. */
#ifndef NCAP_API_API_H
#define NCAP_API_API_H

#include "ncap/api/access.h"
#include "ncap/host/host.h"

#define JSON_TYPE "application/json"
#define CSV_TYPE "text/csv; charset=utf-8"
#define BYTES_TYPE "application/octet-stream"

#define ROUTE_MAX_PARTS 3

struct request {
    struct host *host;
    const char *method;
    struct buffer path;  /* with its percent signs decoded */
    struct buffer query; /* "name=value" and a terminator, for each */
    struct buffer accept;
    struct buffer body;
    /* A binding sets both for its client. This process's own requests may write, unlogged. */
    enum rights rights;
    struct buffer who; /* for the log of writes */
    /* Called once, perhaps from inside api_handle(). It may free the request. */
    void (*answered)(struct request *request);
    void *owner;

    int status;
    const char *type;
    struct buffer headers; /* any more, each ending in CRLF */
    struct buffer reply;

    /* The routes' own. */
    struct ieee1451_bytes parts[ROUTE_MAX_PARTS]; /* what stood for each {name} */
    struct ieee1451_call call;
    bool is_heartbeat;
    void *held; /* memory that the call points to */
};

/* A parameter that is written all day, so only the writes that fail are logged. */
extern const struct ieee1451_class heartbeat_class;

struct request *request_new(struct host *host, const char *method, const char *path);
void request_add_query(struct request *request, const char *pair, size_t size);
void request_free(struct request *request);

/* Every method but GET counts as one. */
bool request_is_write(const struct request *request);

/* Checks the rights, and routes. A write is logged when it is answered. */
void api_handle(struct request *request);

/* Answers with {"error": {"code": ..., "message": ...}}. */
void api_refuse(struct request *request, int status, const char *code, const char *format, ...)
    PRINTF_LIKE(4, 5);

#endif
