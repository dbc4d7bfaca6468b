#include "ncap/modbus/transfer.h"

#include "support/clock.h"

#include <errno.h>
#include <stdio.h>

bool transfer_open(struct transfer *transfer, const char *host, int port, int unit,
                   uint64_t timeout_ns, struct failure *failure)
{
    uint64_t microseconds = timeout_ns / 1000;
    char service[sizeof "-2147483648"];

    snprintf(service, sizeof service, "%d", port);
    transfer->context = modbus_new_tcp_pi(host, service);
    /* Without a timeout between bytes, the other holds for the whole reply. */
    bool ready = transfer->context != NULL && modbus_set_slave(transfer->context, unit) == 0 &&
                 modbus_set_byte_timeout(transfer->context, 0, 0) == 0 &&
                 modbus_set_response_timeout(transfer->context, (uint32_t)(timeout_ns / SECOND_NS),
                                             (uint32_t)(microseconds % 1000000)) == 0;
    return ready || fail(failure, "cannot set up Modbus: %s", modbus_strerror(errno));
}

void transfer_close(struct transfer *transfer)
{
    if (transfer->connected) {
        modbus_close(transfer->context);
    }
    modbus_free(transfer->context);
}

static int send_value(const struct transfer *transfer)
{
    const struct point *point = transfer->point;
    int address = (int)point->address;

    if (point->table == TABLE_COIL) {
        return modbus_write_bit(transfer->context, address, transfer->words[0]);
    }
    return point_width(point) == 1
               ? modbus_write_register(transfer->context, address, transfer->words[0])
               : modbus_write_registers(transfer->context, address, 2, transfer->words);
}

static int fetch_value(struct transfer *transfer)
{
    const struct point *point = transfer->point;
    int address = (int)point->address;
    int width = (int)point_width(point);
    uint8_t bit = 0;

    if (point->table == TABLE_HOLDING) {
        return modbus_read_registers(transfer->context, address, width, transfer->words);
    }
    if (point->table == TABLE_INPUT) {
        return modbus_read_input_registers(transfer->context, address, width, transfer->words);
    }
    int result = point->table == TABLE_COIL
                     ? modbus_read_bits(transfer->context, address, 1, &bit)
                     : modbus_read_input_bits(transfer->context, address, 1, &bit);
    transfer->words[0] = bit;
    return result;
}

static void note_fault(struct transfer *transfer, enum ieee1451_error error, int cause)
{
    transfer->fault.error = error;
    snprintf(transfer->fault.detail, sizeof transfer->fault.detail, "PLC: %s",
             modbus_strerror(cause));
}

static enum ieee1451_error error_of_exception(int cause)
{
    switch (cause) {
    case EMBXILFUN:
    case EMBXILADD:
        return IEEE1451_ERROR_UNSUPPORTED;
    case EMBXILVAL:
        return IEEE1451_ERROR_RANGE;
    case EMBXSBUSY:
        return IEEE1451_ERROR_BUSY;
    default:
        return IEEE1451_ERROR_LINK;
    }
}

void transfer_run(struct transfer *transfer)
{
    transfer->fault = (struct ieee1451_fault){0};
    if (!transfer->connected && modbus_connect(transfer->context) != 0) {
        note_fault(transfer, IEEE1451_ERROR_LINK, errno);
        modbus_set_socket(transfer->context, -1); /* it has closed it already */
        return;
    }
    transfer->connected = true;
    if ((transfer->writes ? send_value(transfer) : fetch_value(transfer)) >= 0) {
        return;
    }
    int cause = errno;
    if (cause >= EMBXILFUN && cause <= EMBXGTAR) {
        note_fault(transfer, error_of_exception(cause), cause);
        transfer->fault.uncertain = transfer->writes && (cause == EMBXGTAR || cause == EMBXACK);
        return;
    }
    /* A late reply must not pass for the next one's. */
    modbus_close(transfer->context);
    transfer->connected = false;
    note_fault(transfer, cause == ETIMEDOUT ? IEEE1451_ERROR_TIMEOUT : IEEE1451_ERROR_LINK, cause);
    transfer->fault.uncertain = transfer->writes;
}
