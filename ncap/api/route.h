/* What the routes share. */
#ifndef NCAP_API_ROUTE_H
#define NCAP_API_ROUTE_H

#include "ncap/api/api.h"

#include <jansson.h>

/* The places in request->parts. */
enum {
    PART_STIM,
    PART_CHANNEL,
    PART_LAST
};

/* For printf's "%.*s". */
#define BYTES_AS_TEXT(bytes) (int)(bytes).size, (const char *)(bytes).data

/* request.c */

/* The value of a query parameter, or NULL. */
const char *request_query(const struct request *request, const char *name);

/* Reads format=json or format=csv. False after answering that it is neither. */
bool request_format(struct request *request, bool *as_csv);

/* Answers with what is in request->reply. */
void api_answer(struct request *request, int status, const char *type);

/* Answers 200. Takes the reference. */
void api_answer_json(struct request *request, json_t *value);

int api_status_for(enum ieee1451_error error);

/* Answers with the status that fits the error. `fault` may be NULL. */
void api_fail(struct request *request, enum ieee1451_error error,
              const struct ieee1451_fault *fault);

/* Answers for request->call, which failed. A refusal by an owner names the block. */
void api_fail_call(struct request *request);

/* The body as a JSON object; NULL after answering that it is none. */
json_t *request_json(struct request *request);

#define ROUTE_MOST_PARAMETERS 4

/* A row of a host's routes, which end with {0}. The first that matches has the request. */
struct route {
    const char *method;
    const char *pattern;
    void (*handle)(struct request *request);
    const char *query[ROUTE_MOST_PARAMETERS]; /* under /api/ any other parameter is refused */
};

/* metrics.c */
void get_metrics(struct request *request);
void get_openapi(struct request *request);

/* audit.c */
void get_access(struct request *request);

/* The page's files hold no data, and must load before the page can ask for a token. */
bool path_is_public(const char *path);

/* False after answering that it is not. */
bool request_permitted(struct request *request);
void request_log(const struct request *request);

/* find.c: each gives NULL or false after answering why. */
struct station *find_station(struct request *request);
struct station *find_attached_station(struct request *request);
struct ieee1451_parameter *find_channel(struct request *request, const struct station *station);
/* Also takes 0, for the STIM itself. */
bool find_channel_number(struct request *request, const struct station *station, uint8_t *number);

/* stims.c */
void get_stims(struct request *request);
void get_stim(struct request *request);

/* value.c */
void get_value(struct request *request);
void put_value(struct request *request);

/* history.c */
void get_history(struct request *request);

/* teds.c */
void get_teds(struct request *request);
void put_teds(struct request *request);

/* objects.c */
void get_objects(struct request *request);
void get_object(struct request *request);
void post_operation(struct request *request);

/* raw.c */
void post_raw(struct request *request);

#endif
