#include "ncap/modbus/plc.h"

#include "support/clock.h"
#include "support/prometheus.h"

#define RETRY_NS (500 * MILLISECOND_NS)
#define MOST_WAITING 256

static const struct ieee1451_fault not_connected = {
    .error = IEEE1451_ERROR_LINK,
    .detail = "the PLC is not connected",
};

static bool is_connected(const struct plc *plc)
{
    return plc->connected.values[0] != 0;
}

static bool is_active(const struct plc *plc)
{
    return plc->block.state == IEEE1451_BLOCK_ACTIVE && !plc->stopping && !plc->host->crashes;
}

static bool is_write(const struct ieee1451_call *call)
{
    return call != NULL && call->operation != IEEE1451_OP_UPDATE_AND_READ;
}

/* The limits bind what is asked for, and what it is rounded to. */
static enum ieee1451_error encode_write(const struct ieee1451_call *call, uint16_t *words)
{
    const struct plc_register *target = (const struct plc_register *)call->target;
    struct ieee1451_numbers values = call->in.items[0].as.numbers;
    enum ieee1451_error error =
        ieee1451_parameter_permits(&target->parameter, call->caller, values);

    if (error != IEEE1451_OK) {
        return error;
    }
    if (!point_encode(&target->point, values.data[0], words)) {
        return IEEE1451_ERROR_RANGE;
    }
    float applied = (float)point_decode(&target->point, words);
    return applied < (float)target->least || applied > (float)target->greatest
               ? IEEE1451_ERROR_RANGE
               : IEEE1451_OK;
}

/* A write is judged as it comes, so that a block's safe value keeps its place in the queue. */
static enum ieee1451_error enqueue(struct ieee1451_object *object, struct ieee1451_call *call)
{
    struct plc *plc = (struct plc *)object->owner;
    struct ieee1451_call **end = &plc->first_waiting;
    uint16_t words[POINT_MOST_WORDS];
    enum ieee1451_error error = is_write(call) ? encode_write(call, words) : IEEE1451_OK;

    if (error != IEEE1451_OK) {
        return error;
    }
    if (!is_active(plc)) {
        return IEEE1451_ERROR_STATE;
    }
    if (!is_connected(plc)) {
        call->fault = &not_connected;
        return not_connected.error;
    }
    for (size_t waiting = 1; *end != NULL; end = &(*end)->next, waiting++) {
        /* A block has few calls, and one of them may be its safe value. */
        if (waiting == MOST_WAITING && call->caller == NULL) {
            return IEEE1451_ERROR_BUSY;
        }
    }
    call->next = NULL;
    *end = call;
    loop_wake_at(&plc->host->loop, 0);
    return IEEE1451_PENDING;
}

static const struct ieee1451_method register_methods[] = {
    {IEEE1451_OP_UPDATE_AND_READ, false, "UpdateAndRead", "", enqueue},
    {IEEE1451_OP_WRITE, true, "Write", "v", enqueue},
    {IEEE1451_OP_WRITE_AND_UPDATE, true, "WriteAndUpdate", "v", enqueue},
    {0},
};

static const struct ieee1451_class register_class = {
    .name = "ModbusParameter",
    .id = "1.1.2.1",
    .parent = &ieee1451_parameter_class,
    .methods = register_methods,
};

static const struct ieee1451_class plc_class = {
    .name = "ModbusBlock",
    .id = "1.1.1",
    .parent = &ieee1451_block_class,
};

static struct ieee1451_call *dequeue(struct plc *plc)
{
    struct ieee1451_call *call = plc->first_waiting;

    if (call != NULL) {
        plc->first_waiting = call->next;
    }
    return call;
}

/* No value is kept, and no call waits for the next connection. */
static void lose(struct plc *plc)
{
    if (is_connected(plc)) {
        ieee1451_parameter_set(&plc->connected, 0);
    }
    for (size_t i = 0; i < plc->count; i++) {
        ieee1451_parameter_forget(&plc->registers[i].parameter);
    }
    for (struct ieee1451_call *call = dequeue(plc); call != NULL; call = dequeue(plc)) {
        call->fault = &not_connected;
        ieee1451_call_finish(call, not_connected.error);
    }
    plc->next_polled = 0;
}

static void take_answer(struct plc *plc)
{
    const struct transfer *transfer = &plc->transfer;
    struct plc_register *target = plc->current;
    bool refused = transfer->fault.error != IEEE1451_OK;

    if (!is_connected(plc)) {
        report_routine("PLC %s: connected", plc->name);
        ieee1451_parameter_set(&plc->connected, 1);
    }
    if (!transfer->writes) {
        if (refused && !target->refused) {
            report_routine("%s/%s: %s", plc->name, target->name, transfer->fault.detail);
        }
        target->refused = refused;
    }
    if (!refused) {
        ieee1451_parameter_set(&target->parameter, point_decode(&target->point, transfer->words));
    } else if (!transfer->writes || transfer->fault.uncertain) {
        ieee1451_parameter_forget(&target->parameter);
    }
}

static void work(struct ieee1451_job *job)
{
    transfer_run(&CONTAINER_OF(job, struct plc, job)->transfer);
}

static void finish(struct ieee1451_job *job)
{
    struct plc *plc = CONTAINER_OF(job, struct plc, job);
    const struct ieee1451_fault *fault = &plc->transfer.fault;
    struct ieee1451_call *call = plc->call;

    plc->requests++;
    plc->failures += fault->error != IEEE1451_OK;
    if (plc->transfer.connected) {
        take_answer(plc);
    } else {
        if (is_connected(plc) || plc->requests == 1) {
            report("PLC %s: not connected (%s)", plc->name, fault->detail);
        }
        lose(plc);
        plc->due_ns = clock_steady_ns() + RETRY_NS;
    }
    if (call == NULL) {
        return;
    }
    if (fault->error == IEEE1451_OK) {
        ieee1451_call_return(call, ieee1451_argument_sample(&plc->current->parameter.held));
    } else {
        call->fault = fault;
    }
    ieee1451_call_finish(call, fault->error);
}

static void start_job(struct plc *plc, struct plc_register *target, struct ieee1451_call *call)
{
    plc->current = target;
    plc->call = call;
    plc->poll_has_turn = call != NULL;
    plc->transfer.point = &target->point;
    plc->transfer.writes = is_write(call);
    if (is_write(call)) {
        point_encode(&target->point, call->in.items[0].as.numbers.data[0], plc->transfer.words);
    }
    plc->worker.executor.start(&plc->worker.executor, &plc->job);
}

static void poll_next(struct plc *plc, uint64_t now_ns)
{
    size_t index = plc->next_polled;

    if (index == 0) {
        plc->due_ns += plc->period_ns;
        plc->due_ns = plc->due_ns > now_ns ? plc->due_ns : now_ns + plc->period_ns;
    }
    plc->next_polled = (index + 1) % plc->count;
    start_job(plc, &plc->registers[index], NULL);
}

/* Calls and polls take turns, so that neither starves the other. */
static uint64_t turn(struct service *service, uint64_t now_ns)
{
    struct plc *plc = CONTAINER_OF(service, struct plc, service);
    bool poll_due = plc->next_polled > 0 || now_ns >= plc->due_ns;

    if (plc->worker.current != NULL) {
        return IEEE1451_NEVER;
    }
    if (!is_active(plc)) {
        lose(plc);
        plc->due_ns = 0;
    } else if (plc->first_waiting != NULL && !(poll_due && plc->poll_has_turn)) {
        struct ieee1451_call *call = dequeue(plc);
        start_job(plc, (struct plc_register *)call->target, call);
    } else if (poll_due) {
        poll_next(plc, now_ns);
    } else {
        return plc->due_ns;
    }
    return IEEE1451_NEVER;
}

static void stop(struct service *service)
{
    struct plc *plc = CONTAINER_OF(service, struct plc, service);

    plc->stopping = true;
    while (plc->worker.current != NULL) {
        host_step(plc->host);
    }
    lose(plc);
    worker_stop(&plc->worker);
}

static struct plc *plc_from(struct service *service)
{
    while (service != NULL && service->turn != turn) {
        service = service->next;
    }
    return service != NULL ? CONTAINER_OF(service, struct plc, service) : NULL;
}

/* The first PLC speaks for all, to keep each metric's lines together. */
static void add_metrics(struct service *service, struct buffer *out)
{
    static const char *const heads[][2] = {
        {"ncap_plc_connected", "Whether the PLC answers."},
        {"ncap_plc_requests_total", "Requests to the PLC, and attempts to connect."},
        {"ncap_plc_failures_total", "Those that got an exception, or no answer."},
    };
    const struct host *host = CONTAINER_OF(service, struct plc, service)->host;

    if (service != &plc_from(host->services)->service) {
        return;
    }
    for (size_t i = 0; i < COUNT_OF(heads); i++) {
        metric_head(out, heads[i][0], heads[i][1]);
        for (struct plc *plc = plc_from(service); plc != NULL; plc = plc_from(plc->service.next)) {
            const uint64_t figures[] = {is_connected(plc), plc->requests, plc->failures};
            struct buffer label = {0};

            metric_label(&label, "plc", plc->block.object.name);
            metric_line(out, heads[i][0], label.data, (double)figures[i]);
            buffer_free(&label);
        }
    }
}

bool plc_start(struct plc *plc, struct host *host, struct failure *failure)
{
    struct ieee1451_object *block = &plc->block.object;

    if (!worker_start(&plc->worker, &host->loop, failure)) {
        return false;
    }
    plc->host = host;
    plc->job = (struct ieee1451_job){work, finish};
    plc->block.state = IEEE1451_BLOCK_ACTIVE;
    ieee1451_object_init(block, &plc_class, plc->name);
    ieee1451_object_register(&host->ncap.block.object, block);
    ieee1451_parameter_init(&plc->connected, block, PLC_CONNECTED_NAME, NULL);
    ieee1451_parameter_set(&plc->connected, 0);
    for (struct plc_register *at = plc->registers; at < plc->registers + plc->count; at++) {
        ieee1451_parameter_init(&at->parameter, block, at->name, &at->point.unit.si);
        at->parameter.object.type = &register_class;
        at->parameter.writable = at->writable;
        at->parameter.least = at->least;
        at->parameter.greatest = at->greatest;
    }
    plc->service = (struct service){.turn = turn, .stop = stop, .metrics = add_metrics};
    host_add_service(host, &plc->service);
    return true;
}
