/* The routes under /api/v1/nets. */
#ifndef NCAP_PETRI_ROUTES_H
#define NCAP_PETRI_ROUTES_H

#include "ncap/api/api.h"

void get_nets(struct request *request);
void get_net(struct request *request);
void put_net(struct request *request);
void delete_net(struct request *request);
void post_net_command(struct request *request);
void put_net_input(struct request *request);

#endif
