/* Function blocks: their states, and their hold on actuators. */
#include "tests/unit/harness.h"

#include "support/clock.h"
#include "tests/unit/model.h"

enum {
    TEMPERATURE = 1,
    FAN
};

/* Runs the fan above 300 K. */
struct cooler {
    struct ieee1451_function_block function;
    struct ieee1451_input input;
    struct ieee1451_output output;
};

static struct cooler cooler;

static void step(struct ieee1451_function_block *function, uint64_t now_ns)
{
    struct cooler *self = (struct cooler *)function;
    double kelvin = 0;

    (void)now_ns;
    if (ieee1451_input_get(&self->input, &kelvin)) {
        ieee1451_output_set(&self->output, kelvin > 300 ? 12 : 0);
    }
}

static void add_cooler(struct cooler *self, const char *name, const char *fan)
{
    ieee1451_function_block_init(&self->function, &ncap, name, NULL, step);
    ieee1451_input_init(&self->input, &self->function, "in", "lab/temperature", SECOND_NS / 10);
    ieee1451_output_init(&self->output, &self->function, "out", fan);
}

static void start(bool with_executor)
{
    model_start("examples/devices/thermostat.xml", with_executor);
    sim_set_value(rig.sim, TEMPERATURE, 310);
    add_cooler(&cooler, "cooler", "lab/fan");
    OK(perform(tagged("cooler"), IEEE1451_OP_START));
    settle();
}

static enum ieee1451_error client_sets_fan(double volts)
{
    return perform_with(tagged("lab/fan"), IEEE1451_OP_WRITE, 1,
                        ieee1451_argument_numbers(&volts, 1));
}

static double fan(void)
{
    return sim_applied_raw(rig.sim, FAN, 0);
}

START_TEST(an_output_is_written_only_when_it_changes)
{
    start(_i);
    ck_assert_double_eq(fan(), 1);
    sim_set_value(rig.sim, TEMPERATURE, 290);
    settle();
    ck_assert_double_eq(fan(), 0);
    ck_assert_uint_eq(sim_applied_count(rig.sim, FAN), 2);
}
END_TEST

START_TEST(pausing_holds_the_output_and_stopping_frees_it)
{
    const uint8_t data = 0;

    start(_i);
    ck_assert_int_eq(perform(tagged("cooler"), IEEE1451_OP_RESUME), IEEE1451_ERROR_STATE);
    ck_assert_int_eq(perform(tagged("cooler"), IEEE1451_OP_START), IEEE1451_ERROR_STATE);
    OK(perform(tagged("cooler"), IEEE1451_OP_PAUSE));
    sim_set_value(rig.sim, TEMPERATURE, 290);
    settle();
    ck_assert_int_eq(client_sets_fan(0), IEEE1451_ERROR_OWNED);
    ck_assert_int_eq(perform_with(tagged("lab"), IEEE1451_OP_IO_WRITE, 3,
                                  ieee1451_argument_integer(0), ieee1451_argument_integer(FAN),
                                  ieee1451_argument_octets(&data, 1)),
                     IEEE1451_ERROR_OWNED);
    ck_assert_double_eq(fan(), 1);
    OK(perform(tagged("cooler"), IEEE1451_OP_RESUME));
    pass_ms(0);
    ck_assert_double_eq(fan(), 0);
    OK(perform(tagged("cooler"), IEEE1451_OP_STOP));
    OK(client_sets_fan(12));
}
END_TEST

START_TEST(going_inactive_sets_the_safe_value_first)
{
    start(_i);
    stim.parameters[FAN - 1].parameter.safe = 0;
    OK(perform(&ncap.block.object, IEEE1451_OP_GO_INACTIVE));
    ck_assert_int_eq(cooler.function.state, IEEE1451_FUNCTION_IDLE);
    ck_assert_double_eq(fan(), 0);
}
END_TEST

START_TEST(an_actuator_has_one_owner_whatever_it_is_called)
{
    struct cooler rival;

    start(_i);
    add_cooler(&rival, "rival", "1/2");
    ck_assert_int_eq(perform(tagged("rival"), IEEE1451_OP_START), IEEE1451_ERROR_OWNED);
    ck_assert_ptr_eq(ieee1451_function_block_rival(&rival.function), &cooler.function);
    OK(perform(tagged("cooler"), IEEE1451_OP_CLEAR));
    OK(perform(tagged("rival"), IEEE1451_OP_START));
}
END_TEST

static void start_rival(struct cooler *rival, const char *name, enum ieee1451_priority priority)
{
    add_cooler(rival, name, "lab/fan");
    rival->function.priority = priority;
    OK(perform(tagged(name), IEEE1451_OP_START));
}

START_TEST(the_queue_serves_high_before_normal_and_normal_in_order)
{
    static struct cooler rivals[4];
    static const char *const turns[] = {"cooler", "high", "first", "second"};

    start(_i);
    add_cooler(&rivals[0], "second", "lab/fan");
    start_rival(&rivals[1], "first", IEEE1451_PRIORITY_NORMAL);
    rivals[0].function.priority = IEEE1451_PRIORITY_NORMAL;
    OK(perform(tagged("second"), IEEE1451_OP_START));
    start_rival(&rivals[2], "high", IEEE1451_PRIORITY_HIGH);
    start_rival(&rivals[3], "leaver", IEEE1451_PRIORITY_HIGH);
    ck_assert_int_eq(rivals[3].function.state, IEEE1451_FUNCTION_QUEUED);

    rivals[3].output.safe = 0;
    OK(perform(tagged("leaver"), IEEE1451_OP_STOP));
    ck_assert_int_eq(rivals[3].output.error, IEEE1451_OK);
    ck_assert_double_eq(fan(), 1);
    for (size_t i = 0; i < sizeof turns / sizeof *turns; i++) {
        settle();
        ck_assert_ptr_eq(stim.parameters[FAN - 1].parameter.owned_by, tagged(turns[i]));
        OK(perform(tagged(turns[i]), IEEE1451_OP_STOP));
    }
}
END_TEST

START_TEST(safety_stops_the_owner_and_passes_the_queue)
{
    static struct cooler waiting;
    static struct cooler guard;

    start(_i);
    cooler.output.safe = 0;
    start_rival(&waiting, "waiting", IEEE1451_PRIORITY_HIGH);
    start_rival(&guard, "guard", IEEE1451_PRIORITY_SAFETY);
    settle();
    ck_assert_int_eq(cooler.function.state, IEEE1451_FUNCTION_IDLE);
    ck_assert_int_eq(waiting.function.state, IEEE1451_FUNCTION_QUEUED);
    ck_assert_ptr_eq(stim.parameters[FAN - 1].parameter.owned_by, tagged("guard"));
    ck_assert_double_eq(fan(), 1);
    ck_assert_uint_eq(sim_applied_count(rig.sim, FAN), 3);
}
END_TEST

START_TEST(after_a_swap_it_owns_and_drives_the_new_actuator)
{
    start(_i);
    uint64_t before = sim_applied_count(rig.sim, FAN);
    sim_set_plugged(rig.sim, false);
    settle();
    ck_assert_ptr_null(ieee1451_input_parameter(&cooler.input));
    sim_set_plugged(rig.sim, true);
    settle();
    ck_assert_uint_eq(sim_applied_count(rig.sim, FAN), before + 1);
    ck_assert_int_eq(client_sets_fan(0), IEEE1451_ERROR_OWNED);
}
END_TEST

START_TEST(a_limit_binds_the_owner_too)
{
    start(_i);
    sim_set_value(rig.sim, TEMPERATURE, 290);
    stim.parameters[FAN - 1].parameter.least = 6;
    settle();
    ck_assert_int_eq(cooler.output.error, IEEE1451_ERROR_RANGE);
    ck_assert_double_eq(fan(), 1);
}
END_TEST

START_TEST(a_sample_under_way_does_not_outlive_going_inactive)
{
    double kelvin = 0;

    start(true);
    struct ieee1451_call read = {.operation = IEEE1451_OP_UPDATE_AND_READ};
    ck_assert_int_eq(ieee1451_perform(tagged("lab/temperature"), &read), IEEE1451_PENDING);
    OK(perform(tagged("lab"), IEEE1451_OP_GO_INACTIVE));
    OK(read.error);
    ck_assert(!ieee1451_input_get(&cooler.input, &kelvin));
}
END_TEST

static enum ieee1451_error late_outcome;

static void reset_when_lost(struct ieee1451_subscriber *subscriber,
                            const struct ieee1451_publication *publication)
{
    struct ieee1451_call invoke = {.operation = IEEE1451_OP_INVOKE};

    (void)subscriber;
    if (publication->key == IEEE1451_KEY_LOST) {
        late_outcome = ieee1451_perform(tagged("lab/action:reset"), &invoke);
    }
}

START_TEST(an_action_is_refused_while_its_stim_is_going)
{
    static struct ieee1451_subscriber watcher;

    start(_i);
    watcher = (struct ieee1451_subscriber){.receive = reset_when_lost, .tag = "lab/fan"};
    ieee1451_subscribe(&ncap, &watcher);
    sim_set_plugged(rig.sim, false);
    settle();
    ck_assert_int_eq(late_outcome, IEEE1451_ERROR_ABSENT);
}
END_TEST

void add_tests(TCase *tests)
{
    /* Without an executor, and with one. */
    tcase_add_checked_fixture(tests, NULL, model_stop);
    tcase_add_loop_test(tests, an_output_is_written_only_when_it_changes, 0, 2);
    tcase_add_loop_test(tests, pausing_holds_the_output_and_stopping_frees_it, 0, 2);
    tcase_add_loop_test(tests, going_inactive_sets_the_safe_value_first, 0, 2);
    tcase_add_loop_test(tests, an_actuator_has_one_owner_whatever_it_is_called, 0, 2);
    tcase_add_loop_test(tests, the_queue_serves_high_before_normal_and_normal_in_order, 0, 2);
    tcase_add_loop_test(tests, safety_stops_the_owner_and_passes_the_queue, 0, 2);
    tcase_add_loop_test(tests, after_a_swap_it_owns_and_drives_the_new_actuator, 0, 2);
    tcase_add_loop_test(tests, a_limit_binds_the_owner_too, 0, 2);
    tcase_add_loop_test(tests, an_action_is_refused_while_its_stim_is_going, 0, 2);
    tcase_add_test(tests, a_sample_under_way_does_not_outlive_going_inactive);
}
