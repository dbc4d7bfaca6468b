/* One call of the 1451.0 HTTP API: its parameters, and its answer in text or XML. */
#ifndef NCAP_DOT0_EXCHANGE_H
#define NCAP_DOT0_EXCHANGE_H

#include "ncap/api/route.h"
#include "ncap/dot0/codes.h"

/* It is the request's `held`, and is freed with it. */
struct exchange {
    struct request *request;
    const char *operation; /* as the standard spells it */
    bool as_xml;
    bool has_tim;
    bool has_channel;
    unsigned tim;
    unsigned channel;
    unsigned teds_type;
    struct buffer fields; /* those after the ids; gone once it is answered */
    void *data;           /* likewise */
};

struct exchange *exchange_of(struct ieee1451_call *call);

/* From the query or a form in the body, in any letter case. NULL if absent. */
const char *exchange_parameter(const struct exchange *exchange, const char *name);

/* Each of these gives false or NULL after answering why. */
bool exchange_number(struct exchange *exchange, const char *name, unsigned most, unsigned *number);
struct station *exchange_tim(struct exchange *exchange);
/* Also takes channel 0, the TIM itself. */
struct station *exchange_tim_and_channel(struct exchange *exchange);

/* A field of the answer. In text form it is one line, so `value` must have no line break. */
void exchange_add(struct exchange *exchange, const char *name, const char *value);

void exchange_succeed(struct exchange *exchange);
void exchange_refuse(struct exchange *exchange, int status, enum dot0_code code, const char *format,
                     ...) PRINTF_LIKE(4, 5);
/* For the request's call, which failed. */
void exchange_fail_call(struct exchange *exchange);

/* The route: GET and POST of /1451/{api}/{operation}. */
void handle_dot0(struct request *request);

/* transducers.c */
void dot0_discover_tims(struct exchange *exchange);
void dot0_discover_transducers(struct exchange *exchange);
void dot0_read_data(struct exchange *exchange);
void dot0_measurement_update(struct exchange *exchange);
void dot0_write_data(struct exchange *exchange);
void dot0_trigger(struct exchange *exchange);

/* teds_manager.c */
void dot0_read_teds(struct exchange *exchange);
void dot0_read_raw_teds(struct exchange *exchange);
void dot0_write_teds(struct exchange *exchange);
void dot0_write_raw_teds(struct exchange *exchange);
void dot0_update_teds_cache(struct exchange *exchange);

#endif
