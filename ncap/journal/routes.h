/* The routes of the log and the alarms. */
#ifndef NCAP_JOURNAL_ROUTES_H
#define NCAP_JOURNAL_ROUTES_H

#include "ncap/api/api.h"

void get_log(struct request *request);
void get_alarms(struct request *request);
void post_acknowledge(struct request *request);

#endif
