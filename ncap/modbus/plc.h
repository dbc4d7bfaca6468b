/* A block whose parameters are the registers and coils of a Modbus TCP device. */
#ifndef NCAP_MODBUS_PLC_H
#define NCAP_MODBUS_PLC_H

#include "ncap/host/host.h"
#include "ncap/modbus/transfer.h"

#define PLC_CONNECTED_NAME "connected"

struct plc_register {
    struct ieee1451_parameter parameter;
    const char *name;
    struct point point;
    bool writable;
    double least;
    double greatest;
    bool refused; /* the PLC answered its last read with an exception */
};

struct plc {
    struct ieee1451_block block;
    const char *name;
    struct plc_register *registers; /* at least one */
    size_t count;
    uint64_t period_ns;
    struct transfer transfer; /* opened; the thread's while a job is under way */

    /* Its own; zero at first. */
    struct host *host;
    struct ieee1451_parameter connected;
    struct service service;
    struct worker worker;
    struct ieee1451_job job;
    struct plc_register *current;
    struct ieee1451_call *call; /* that the job is for; NULL for a poll */
    struct ieee1451_call *first_waiting;
    size_t next_polled;
    uint64_t due_ns;
    bool poll_has_turn;
    bool stopping;
    uint64_t requests;
    uint64_t failures;
};

bool plc_start(struct plc *plc, struct host *host, struct failure *failure);

#endif
