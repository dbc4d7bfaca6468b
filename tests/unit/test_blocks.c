/* The object model over a simulated thermostat, on a clock that only the test moves. */
#include "tests/unit/harness.h"

#include "support/clock.h"
#include "tests/unit/rig.h"

#include <lib1451/transducer.h>

static struct rig rig;
static struct ieee1451_ncap ncap;
static struct ieee1451_transducer stim;
static struct ieee1451_call call;
static size_t heard[UINT8_MAX + 1];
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

static void run_jobs(void)
{
    while (pending != NULL) {
        struct ieee1451_job *job = pending;
        pending = NULL;
        job->work(job);
        job->finish(job);
    }
}

static void pass_ms(int64_t milliseconds)
{
    rig.host_ns += milliseconds * MILLISECOND_NS;
    while (ieee1451_ncap_process(&ncap, (uint64_t)rig.host_ns) <= (uint64_t)rig.host_ns ||
           pending != NULL) {
        run_jobs();
    }
}

static void start(bool with_executor)
{
    static struct ieee1451_subscriber subscriber = {.receive = count_publication};
    static struct ieee1451_executor executor = {keep_job};
    const struct ieee1451_transducer_options options = {
        &rig.link, &rig.memory.memory, with_executor ? &executor : NULL, {.batch = 64}};

    rig_open(&rig, "examples/devices/thermostat.xml");
    ieee1451_ncap_init(&ncap, "ncap");
    ieee1451_subscribe(&ncap, &subscriber);
    ieee1451_transducer_init(&stim, &ncap, "lab", 1, &options);
    pass_ms(0);
    ck_assert(stim.attached);
    rig_clear(&rig);
}

static void stop(void)
{
    rig_close(&rig);
}

static struct ieee1451_object *find(const char *word)
{
    return ieee1451_object_owned(&stim.block.object, word, strlen(word));
}

static enum ieee1451_error perform(struct ieee1451_object *object, uint16_t operation)
{
    call = (struct ieee1451_call){.operation = operation};
    ieee1451_perform(object, &call);
    run_jobs();
    return call.error;
}

static enum ieee1451_error set_fan(double volts)
{
    call = (struct ieee1451_call){.operation = IEEE1451_OP_WRITE_AND_UPDATE,
                                  .in = {1, {ieee1451_numbers(&volts, 1)}}};
    ieee1451_perform(find("fan"), &call);
    run_jobs();
    return call.error;
}

START_TEST(parameters_are_built_from_the_teds)
{
    start(_i);
    ck_assert_ptr_eq(find("temperature"), find("1"));
    ck_assert_ptr_eq(find("fan"), &stim.parameters[1].parameter.object);
    ck_assert_ptr_null(find("3"));
    ck_assert_ptr_null(find("0"));
    ck_assert_ptr_null(find("4294967297"));
    ck_assert_ptr_null(find(""));
    ck_assert_int_eq(perform(find("fan"), IEEE1451_OP_GET_CLASS_NAME), IEEE1451_OK);
    ck_assert_str_eq((const char *)call.out.items[0].as.bytes.data, "ScalarParameter");
    ck_assert_int_eq(perform(&stim.block.object, IEEE1451_OP_GET_NUMBER_OF_CHANNELS), IEEE1451_OK);
    ck_assert_int_eq(call.out.items[0].as.integer, 2);
}
END_TEST

START_TEST(perform_refuses_what_an_object_cannot_do)
{
    start(_i);
    ck_assert_int_eq(perform(find("fan"), IEEE1451_OP_GO_ACTIVE), IEEE1451_ERROR_UNSUPPORTED);
    ck_assert_int_eq(perform(find("fan"), IEEE1451_OP_WRITE_AND_UPDATE), IEEE1451_ERROR_ARGUMENT);
    ck_assert_int_eq(perform(find("1"), IEEE1451_OP_READ), IEEE1451_ERROR_NO_VALUE);
    ck_assert_uint_eq(rig.batches, 0);
}
END_TEST

START_TEST(read_gives_the_held_sample_and_an_update_takes_a_new_one)
{
    start(_i);
    sim_set_raw(rig.sim, 1, 51);
    ck_assert_int_eq(perform(find("1"), IEEE1451_OP_UPDATE_AND_READ), IEEE1451_OK);
    sim_set_raw(rig.sim, 1, 0);
    ck_assert_int_eq(perform(find("1"), IEEE1451_OP_READ), IEEE1451_OK);
    ck_assert_double_eq_tol(call.out.items[0].as.sample->values[0], 293.15, 1e-4);
    ck_assert_uint_eq(rig.batches, 1);
    ck_assert_uint_eq(heard[IEEE1451_KEY_SAMPLE], 1);
}
END_TEST

START_TEST(an_actuator_reads_as_last_applied_until_a_write_is_uncertain)
{
    start(_i);
    ck_assert_int_eq(set_fan(12), IEEE1451_OK);
    ck_assert_int_eq(set_fan(13), IEEE1451_ERROR_RANGE);
    ck_assert_int_eq(perform(find("fan"), IEEE1451_OP_UPDATE_AND_READ), IEEE1451_OK);
    ck_assert_double_eq_tol(call.out.items[0].as.sample->values[0], 12, 1e-5);
    ck_assert_uint_eq(sim_applied_count(rig.sim, 2), 1);

    rig_fail_next(&rig, IEEE1451_STEP_TRIGGER);
    ck_assert_int_eq(set_fan(0), IEEE1451_ERROR_TIMEOUT);
    ck_assert_int_eq(perform(find("fan"), IEEE1451_OP_READ), IEEE1451_ERROR_NO_VALUE);
}
END_TEST

START_TEST(parameters_go_with_the_stim_and_come_back_with_it)
{
    start(_i);
    uint16_t cookie = stim.block.cookie;
    uint32_t id = find("fan")->id;

    sim_set_plugged(rig.sim, false);
    pass_ms(1000);
    pass_ms(1000);
    ck_assert_ptr_null(find("fan"));
    ck_assert_int_eq(perform(&stim.block.object, IEEE1451_OP_GET_NUMBER_OF_CHANNELS),
                     IEEE1451_ERROR_ABSENT);
    sim_set_plugged(rig.sim, true);
    pass_ms(1000);
    ck_assert_uint_ne(find("fan")->id, id);
    ck_assert_uint_ne(stim.block.cookie, cookie);
    ck_assert_uint_eq(heard[IEEE1451_KEY_PRESENCE], 3);
}
END_TEST

START_TEST(going_inactive_passes_down_the_tree)
{
    start(_i);
    ck_assert_int_eq(perform(&ncap.block.object, IEEE1451_OP_RESET), IEEE1451_ERROR_STATE);
    ck_assert_int_eq(perform(&ncap.block.object, IEEE1451_OP_GO_INACTIVE), IEEE1451_OK);
    ck_assert_int_eq(set_fan(12), IEEE1451_ERROR_STATE);
    ck_assert_int_eq(perform(&stim.block.object, IEEE1451_OP_GO_ACTIVE), IEEE1451_ERROR_STATE);
    ck_assert_int_eq(perform(&ncap.block.object, IEEE1451_OP_GO_ACTIVE), IEEE1451_OK);
    ck_assert_int_eq(perform(&stim.block.object, IEEE1451_OP_GO_ACTIVE), IEEE1451_OK);
    ck_assert_int_eq(set_fan(12), IEEE1451_OK);
}
END_TEST

START_TEST(sampling_keeps_its_period_and_counts_what_it_misses)
{
    start(_i);
    struct ieee1451_subscriber asker = {IEEE1451_KEY_STATUS, count_publication, "lab/1",
                                        10 * MILLISECOND_NS};
    ieee1451_subscribe(&ncap, &asker);
    for (int step = 0; step < 100; step++) {
        pass_ms(1);
    }
    ck_assert_uint_eq(heard[IEEE1451_KEY_SAMPLE], 11);
    ck_assert_uint_eq(stim.parameters[0].missed, 0);
    pass_ms(1000);
    ck_assert_uint_gt(stim.parameters[0].missed, 80);
    ck_assert_uint_eq(heard[IEEE1451_KEY_SAMPLE] + stim.parameters[0].missed, 111);
}
END_TEST

START_TEST(one_timeout_answers_all_who_wait_and_the_queue_is_bounded)
{
    static struct ieee1451_call calls[IEEE1451_TRANSDUCER_QUEUE + 2];

    start(true);
    sim_set_stuck(rig.sim, true);
    for (size_t i = 0; i < COUNT_OF(calls); i++) {
        calls[i].operation = IEEE1451_OP_UPDATE_AND_READ;
        ck_assert_int_eq(ieee1451_perform(find("1"), &calls[i]),
                         i <= IEEE1451_TRANSDUCER_QUEUE ? IEEE1451_PENDING : IEEE1451_ERROR_BUSY);
    }
    run_jobs();
    ck_assert_int_eq(calls[0].error, IEEE1451_ERROR_TIMEOUT);
    ck_assert_int_eq(calls[IEEE1451_TRANSDUCER_QUEUE].error, IEEE1451_ERROR_TIMEOUT);
    ck_assert_uint_eq(rig.batches, 1);
    ck_assert(!stim.attached);
}
END_TEST

void add_tests(TCase *tests)
{
    const TTest *both_ways[] = {
        parameters_are_built_from_the_teds,
        perform_refuses_what_an_object_cannot_do,
        read_gives_the_held_sample_and_an_update_takes_a_new_one,
        an_actuator_reads_as_last_applied_until_a_write_is_uncertain,
        parameters_go_with_the_stim_and_come_back_with_it,
        going_inactive_passes_down_the_tree,
        sampling_keeps_its_period_and_counts_what_it_misses,
        NULL,
    };

    tcase_add_checked_fixture(tests, NULL, stop);
    /* Without an executor, and with one. */
    for (const TTest **test = both_ways; *test != NULL; test++) {
        tcase_add_loop_test(tests, *test, 0, 2);
    }
    tcase_add_test(tests, one_timeout_answers_all_who_wait_and_the_queue_is_bounded);
}
