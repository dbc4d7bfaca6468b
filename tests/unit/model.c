#include "tests/unit/harness.h"

#include "support/clock.h"
#include "tests/unit/model.h"

#include <stdio.h>

struct rig rig;
struct ieee1451_ncap ncap;
struct ieee1451_transducer stim;
struct ieee1451_call call;
size_t heard[UINT8_MAX + 1];

static struct ieee1451_job *pending;

static void count_publication(struct ieee1451_subscriber *subscriber,
                              const struct ieee1451_publication *publication)
{
    (void)subscriber;
    heard[publication->key]++;
}

static void keep_job(struct ieee1451_executor *executor, struct ieee1451_job *job)
{
    (void)executor;
    ck_assert_ptr_null(pending);
    pending = job;
}

void run_jobs(void)
{
    while (pending != NULL) {
        struct ieee1451_job *job = pending;
        pending = NULL;
        job->work(job);
        job->finish(job);
    }
}

void pass_ms(int64_t milliseconds)
{
    rig.host_ns += milliseconds * MILLISECOND_NS;
    ncap.time_ns = rig.host_ns;
    while (ieee1451_ncap_process(&ncap, (uint64_t)rig.host_ns) <= (uint64_t)rig.host_ns ||
           pending != NULL) {
        run_jobs();
    }
}

void settle(void)
{
    for (int look = 0; look < 15; look++) {
        pass_ms(100);
    }
}

static void wait_a_moment(struct ieee1451_ncap *waiting)
{
    (void)waiting;
    pass_ms(1);
}

void model_start(const char *path, bool with_executor)
{
    static struct ieee1451_subscriber subscriber = {.receive = count_publication};
    static struct ieee1451_executor executor = {keep_job};
    const struct ieee1451_transducer_options options = {
        .link = &rig.link,
        .memory = &rig.memory.memory,
        .executor = with_executor ? &executor : NULL,
        .driver.batch = 64,
        .heed_requests = true,
    };

    rig_open(&rig, path);
    ieee1451_ncap_init(&ncap, "ncap");
    ncap.wait = wait_a_moment;
    ieee1451_subscribe(&ncap, &subscriber);
    ieee1451_transducer_init(&stim, &ncap, "lab", 1, &options);
    pass_ms(0);
    ck_assert(stim.attached);
    rig_clear(&rig);
}

void model_stop(void)
{
    rig_close(&rig);
}

struct ieee1451_object *tagged(const char *tag)
{
    struct ieee1451_object *object = ieee1451_ncap_find(&ncap, tag);

    ck_assert_msg(object != NULL, "no %s", tag);
    return object;
}

enum ieee1451_error perform_with(struct ieee1451_object *object, uint16_t operation, int count, ...)
{
    static uint8_t scratch[4096];
    va_list arguments;

    call = (struct ieee1451_call){
        .operation = operation, .scratch = scratch, .scratch_size = sizeof scratch};
    va_start(arguments, count);
    while (call.in.count < (size_t)count) {
        call.in.items[call.in.count++] = va_arg(arguments, struct ieee1451_argument);
    }
    va_end(arguments);
    ieee1451_perform(object, &call);
    run_jobs();
    return call.error;
}

enum ieee1451_error perform(struct ieee1451_object *object, uint16_t operation)
{
    return perform_with(object, operation, 0);
}

const char *text_result(size_t index)
{
    static char text[4096];
    struct ieee1451_bytes bytes = call.out.items[index].as.bytes;

    ck_assert_int_eq(call.out.items[index].type, IEEE1451_TYPE_TEXT);
    snprintf(text, sizeof text, "%.*s", (int)bytes.size, (const char *)bytes.data);
    return text;
}
