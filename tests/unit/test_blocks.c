/* The object model over a simulated thermostat, on a clock that only the test moves. */
#include "tests/unit/harness.h"

#include "support/clock.h"
#include "tests/unit/model.h"

/* As <lib1451/transducer.h> promises. */
#define MOST_WAITING_CALLS 256

static void start(bool with_executor)
{
    model_start("examples/devices/thermostat.xml", with_executor);
}

static struct ieee1451_object *find(const char *word)
{
    return ieee1451_object_owned(&stim.block.object, word, strlen(word));
}

static enum ieee1451_error set_fan(double volts)
{
    return perform_with(find("fan"), IEEE1451_OP_WRITE_AND_UPDATE, 1,
                        ieee1451_argument_numbers(&volts, 1));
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
    struct ieee1451_subscriber asker = {
        .key = IEEE1451_KEY_STATUS, .tag = "lab/1", .period_ns = 10 * MILLISECOND_NS};
    ieee1451_subscribe(&ncap, &asker);
    for (int step = 0; step < 100; step++) {
        pass_ms(1);
    }
    ck_assert_uint_eq(heard[IEEE1451_KEY_SAMPLE], 11);
    ck_assert_uint_eq(stim.parameters[0].missed, 0);
    pass_ms(1000);
    ck_assert_uint_gt(stim.parameters[0].missed, 80);
    ck_assert_uint_eq(heard[IEEE1451_KEY_SAMPLE] + stim.parameters[0].missed, 111);

    ieee1451_unsubscribe(&asker);
    heard[IEEE1451_KEY_SAMPLE] = 0;
    pass_ms(1000);
    ck_assert_uint_eq(heard[IEEE1451_KEY_SAMPLE], 0);
}
END_TEST

START_TEST(one_timeout_answers_all_who_wait_and_the_queue_is_bounded)
{
    static struct ieee1451_call calls[MOST_WAITING_CALLS + 2];

    start(true);
    sim_set_stuck(rig.sim, true);
    for (size_t i = 0; i < COUNT_OF(calls); i++) {
        calls[i].operation = IEEE1451_OP_UPDATE_AND_READ;
        ck_assert_int_eq(ieee1451_perform(find("1"), &calls[i]),
                         i <= MOST_WAITING_CALLS ? IEEE1451_PENDING : IEEE1451_ERROR_BUSY);
    }
    struct ieee1451_call of_a_block = {.operation = IEEE1451_OP_UPDATE_AND_READ,
                                       .caller = &ncap.block.object};
    ck_assert_int_eq(ieee1451_perform(find("1"), &of_a_block), IEEE1451_PENDING);
    run_jobs();
    ck_assert_int_eq(calls[0].error, IEEE1451_ERROR_TIMEOUT);
    ck_assert_int_eq(calls[MOST_WAITING_CALLS].error, IEEE1451_ERROR_TIMEOUT);
    ck_assert_uint_eq(rig.batches, 1);
    ck_assert(!stim.attached);
}
END_TEST

START_TEST(a_service_request_leads_to_a_status_read_and_one_publication)
{
    start(_i);
    settle();
    heard[IEEE1451_KEY_STATUS] = 0;
    perform(find("1"), IEEE1451_OP_UPDATE_AND_READ);
    settle();
    ck_assert_uint_eq(heard[IEEE1451_KEY_STATUS], 0);

    sim_set_status(rig.sim, 1, IEEE1451_STATUS_HARDWARE_ERROR, true);
    sim_set_auxiliary(rig.sim, 2, 0x0004, true);
    settle();
    ck_assert_uint_eq(heard[IEEE1451_KEY_STATUS], 3);
    ck_assert((stim.parameters[0].status.standard & IEEE1451_STATUS_HARDWARE_ERROR) != 0);
    ck_assert_uint_eq(stim.parameters[1].status.auxiliary, 0x0004);

    sim_set_status(rig.sim, 1, IEEE1451_STATUS_HARDWARE_ERROR, false);
    sim_set_auxiliary(rig.sim, 2, 0x0004, false);
    settle();
    ck_assert_uint_eq(stim.parameters[0].status.standard & IEEE1451_STATUS_HARDWARE_ERROR, 0);
}
END_TEST

START_TEST(a_stim_that_was_reset_is_found_anew)
{
    start(_i);
    settle();
    ck_assert_int_eq(set_fan(12), IEEE1451_OK);
    ck_assert_int_eq(perform(find("action:reset"), IEEE1451_OP_INVOKE), IEEE1451_OK);
    ck_assert_int_eq(
        perform_with(find("action:reset"), IEEE1451_OP_GET_ACTION_STATE, 1, call.out.items[0]),
        IEEE1451_OK);
    ck_assert_str_eq(text_result(0), "ok");
    settle();
    ck_assert_int_eq(perform(find("fan"), IEEE1451_OP_READ), IEEE1451_ERROR_NO_VALUE);
}
END_TEST

START_TEST(a_silent_channel_loses_its_value_and_is_tried_rarely)
{
    struct ieee1451_subscriber asker = {.tag = "lab", .period_ns = 10 * MILLISECOND_NS};

    start(_i);
    ieee1451_subscribe(&ncap, &asker);
    pass_ms(10);
    rig_fail_next(&rig, IEEE1451_STEP_TRIGGER);
    pass_ms(10);
    settle();
    ck_assert(stim.attached);
    ck_assert_int_eq(perform(find("1"), IEEE1451_OP_READ), IEEE1451_ERROR_NO_VALUE);
    ck_assert_uint_eq(heard[IEEE1451_KEY_FAULT], 1);
    pass_ms(5000);
    ck_assert_int_eq(perform(find("1"), IEEE1451_OP_READ), IEEE1451_OK);
}
END_TEST

START_TEST(a_channel_fails_along_with_a_silent_input_of_its_calibration)
{
    struct ieee1451_subscriber asker = {.tag = "lab/pressure", .period_ns = 10 * MILLISECOND_NS};

    model_start("examples/devices/pressure.xml", _i);
    ieee1451_subscribe(&ncap, &asker);
    pass_ms(10);
    OK(perform(find("pressure"), IEEE1451_OP_READ));
    /* The temperature is triggered first. */
    rig_fail_next(&rig, IEEE1451_STEP_TRIGGER);
    pass_ms(10);
    ck_assert_int_eq(perform(find("pressure"), IEEE1451_OP_READ), IEEE1451_ERROR_NO_VALUE);
    pass_ms(5000);
    OK(perform(find("pressure"), IEEE1451_OP_READ));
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
        a_service_request_leads_to_a_status_read_and_one_publication,
        a_stim_that_was_reset_is_found_anew,
        a_silent_channel_loses_its_value_and_is_tried_rarely,
        a_channel_fails_along_with_a_silent_input_of_its_calibration,
        NULL,
    };

    tcase_add_checked_fixture(tests, NULL, model_stop);
    /* Without an executor, and with one. */
    for (const TTest **test = both_ways; *test != NULL; test++) {
        tcase_add_loop_test(tests, *test, 0, 2);
    }
    tcase_add_test(tests, one_timeout_answers_all_who_wait_and_the_queue_is_bounded);
}
