/* One Modbus request, carried out on the objects a value at a time, and its reply. */
#ifndef NCAP_MODBUS_EXCHANGE_H
#define NCAP_MODBUS_EXCHANGE_H

#include "ncap/modbus/map.h"

#include <modbus.h>

/* Transaction, protocol, length and unit. The length counts from the unit on. */
#define FRAME_HEAD 7

struct exchange {
    const struct map *map;
    bool may_write;
    const char *who;
    uint8_t frame[MODBUS_TCP_MAX_ADU_LENGTH];
    size_t size;
    /* Called once, perhaps from inside exchange_start(). It may free the exchange. */
    void (*finished)(struct exchange *exchange);
    unsigned exception; /* or 0 */

    /* Its own. */
    const struct function *function;
    unsigned address;
    unsigned count;
    unsigned position;
    uint16_t words[MODBUS_MAX_READ_BITS];
    struct point point;
    double value;
    struct ieee1451_call call;
    bool performing;
    bool answered;
};

/* `frame` holds a whole frame, with a function code at least. */
void exchange_start(struct exchange *exchange);

/* Sends the reply on the context's socket. False if it did not all go. */
bool exchange_reply(struct exchange *exchange, modbus_t *context);

#endif
