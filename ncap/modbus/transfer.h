/* One register's trip to a PLC and back. It blocks, so it is for the PLC's own thread. */
#ifndef NCAP_MODBUS_TRANSFER_H
#define NCAP_MODBUS_TRANSFER_H

#include "ncap/modbus/point.h"

#include <lib1451/driver.h>

#include <modbus.h>

struct transfer {
    modbus_t *context;
    bool connected; /* false after any trouble but an exception */
    const struct point *point;
    bool writes;
    uint16_t words[POINT_MOST_WORDS];
    struct ieee1451_fault fault; /* the outcome */
};

/* Does not connect yet. */
bool transfer_open(struct transfer *transfer, const char *host, int port, int unit,
                   uint64_t timeout_ns, struct failure *failure);
void transfer_close(struct transfer *transfer);

/* Connects if need be, and tries once. */
void transfer_run(struct transfer *transfer);

#endif
