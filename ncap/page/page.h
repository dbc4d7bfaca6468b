/* The web page's files. They hold no data, so they are served without a token. */
#ifndef NCAP_PAGE_PAGE_H
#define NCAP_PAGE_PAGE_H

#include "ncap/api/api.h"

void get_page(struct request *request);
void get_page_file(struct request *request);

#endif
