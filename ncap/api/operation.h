/* An operation of any object, with its arguments and results as JSON. */
#ifndef NCAP_API_OPERATION_H
#define NCAP_API_OPERATION_H

#include "ncap/api/route.h"

/* By name, in any letter case, or by number. NULL if the object has no such method. */
const struct ieee1451_method *operation_named(const struct ieee1451_object *object,
                                              const char *word);

/* `body` may be NULL. It answers, now or later. */
void operation_run(struct request *request, struct ieee1451_object *object,
                   const struct ieee1451_method *method, const json_t *body);

/* That of the object itself if it is a block, or else of the block that owns it. */
uint16_t cookie_of(const struct ieee1451_object *object);

#endif
