/* Tags, discovery, vectors, files, actions, ports, the mutex and the condition variable. */
#include "tests/unit/harness.h"

#include "support/clock.h"
#include "tests/unit/model.h"

#define VIBRATION "examples/devices/vibration.xml"

static void start(void)
{
    model_start(VIBRATION, true);
}

START_TEST(every_object_is_found_by_its_own_tag)
{
    struct ieee1451_object *root = &ncap.block.object;
    char tag[IEEE1451_TAG_SIZE];

    for (struct ieee1451_object *at = root; at != NULL; at = ieee1451_object_walk(root, at)) {
        ieee1451_object_tag(at, tag);
        ck_assert_ptr_eq(tagged(tag), at);
    }
    ck_assert_ptr_eq(tagged("1/1"), tagged("lab/x"));
    ck_assert_ptr_null(ieee1451_ncap_find(&ncap, "lab/x/y"));
    OK(perform(tagged("1/5"), IEEE1451_OP_GET_OBJECT_TAG));
    ck_assert_str_eq(text_result(0), "lab/peak");
}
END_TEST

START_TEST(a_tool_discovers_the_ncap_and_its_objects)
{
    const struct ieee1451_publication request = {IEEE1451_KEY_REQUEST_ANNOUNCEMENT, tagged("lab")};

    ieee1451_publish(&request);
    ck_assert_uint_eq(heard[IEEE1451_KEY_ANNOUNCEMENT], 1);
    OK(perform(tagged("lab"), IEEE1451_OP_GET_NUMBER_OF_OBJECTS));
    struct ieee1451_argument count = call.out.items[0];
    OK(perform_with(tagged("lab"), IEEE1451_OP_GET_OBJECT_PROPERTIES, 1,
                    ieee1451_argument_integer(0)));
    ck_assert_str_eq(text_result(0), "lab/x");
    ck_assert_str_eq(text_result(1), "ScalarSeriesParameter");
    ck_assert_int_eq(perform_with(tagged("lab"), IEEE1451_OP_GET_OBJECT_PROPERTIES, 1, count),
                     IEEE1451_ERROR_NOT_FOUND);
}
END_TEST

START_TEST(a_group_of_sensors_is_a_vector_and_any_other_a_component_group)
{
    sim_set_value(rig.sim, 1, 10);
    sim_set_value(rig.sim, 2, 20);
    OK(perform(tagged("lab/acceleration"), IEEE1451_OP_UPDATE_AND_READ));
    const struct ieee1451_sample *sample = call.out.items[0].as.sample;
    ck_assert_uint_eq(sample->count, 96);
    ck_assert_double_eq_tol(sample->values[31], 10, 0.01);
    ck_assert_double_eq_tol(sample->values[32], 20, 0.01);
    ck_assert_double_eq_tol(sample->values[95], 9.81, 0.01);
    OK(perform(tagged("lab/acceleration"), IEEE1451_OP_GET_UNITS));
    ck_assert_str_eq(text_result(0), "m/s^2");

    OK(perform(tagged("lab/x"), IEEE1451_OP_GET_SERIES));
    ck_assert_double_eq_tol(call.out.items[1].as.number, 0.0005, 1e-9);
    OK(perform(tagged("lab/shock alarm"), IEEE1451_OP_GET_MEMBERS));
    ck_assert_str_eq(text_result(0), "lab/shock\nlab/peak\nlab/threshold\nlab/hysteresis\n");
}
END_TEST

START_TEST(subscribing_to_a_vector_samples_its_members)
{
    struct ieee1451_subscriber asker = {.tag = "lab/acceleration", .period_ns = SECOND_NS};

    ieee1451_subscribe(&ncap, &asker);
    pass_ms(0);
    ck_assert_uint_eq(heard[IEEE1451_KEY_SAMPLE], 4);
}
END_TEST

/* The member is sampled on its own already: out of step with the vector, or faster too. */
START_TEST(a_vector_is_sampled_whole_whatever_else_asks_for_a_member)
{
    const struct ieee1451_parameter *vector = (void *)tagged("lab/acceleration");
    struct ieee1451_subscriber member = {.tag = "lab/y", .period_ns = SECOND_NS >> _i};
    struct ieee1451_subscriber whole = {.tag = "lab/acceleration", .period_ns = SECOND_NS};

    ieee1451_subscribe(&ncap, &member);
    pass_ms(0);
    pass_ms(300);
    ieee1451_subscribe(&ncap, &whole);
    for (int step = 0; step < 35; step++) {
        pass_ms(100);
    }
    ck_assert_uint_eq(vector->held.sequence, 4);
}
END_TEST

START_TEST(a_vector_loses_its_value_with_a_silent_member_and_regains_it)
{
    struct ieee1451_subscriber asker = {.tag = "lab/acceleration", .period_ns = 3 * SECOND_NS};

    ieee1451_subscribe(&ncap, &asker);
    pass_ms(0);
    rig_fail_next(&rig, IEEE1451_STEP_TRIGGER);
    pass_ms(3000);
    ck_assert_int_eq(perform(tagged("lab/acceleration"), IEEE1451_OP_READ),
                     IEEE1451_ERROR_NO_VALUE);
    for (int second = 0; second < 9; second++) {
        pass_ms(1000);
    }
    OK(perform(tagged("lab/acceleration"), IEEE1451_OP_READ));
}
END_TEST

START_TEST(a_file_that_shrinks_while_it_is_read_is_at_its_end)
{
    struct ieee1451_file file;

    ieee1451_file_init(&file, &ncap.block.object, "log", ieee1451_argument_text("12345").as.bytes);
    OK(perform(&file.object, IEEE1451_OP_OPEN_FOR_READ));
    struct ieee1451_argument opened = call.out.items[0];
    OK(perform_with(&file.object, IEEE1451_OP_READ_FILE, 2, opened, ieee1451_argument_integer(4)));
    file.content.size = 2;
    OK(perform_with(&file.object, IEEE1451_OP_READ_FILE, 2, opened, ieee1451_argument_integer(4)));
    ck_assert_uint_eq(call.out.items[0].as.bytes.size, 0);
}
END_TEST

START_TEST(a_teds_is_a_file)
{
    struct ieee1451_object *file = tagged("lab/teds:end-user");
    uint8_t teds[16];
    size_t size = ieee1451_teds_encode(ieee1451_argument_text("note").as.bytes, teds, sizeof teds);

    ck_assert_int_eq(perform(tagged("lab/teds:meta"), IEEE1451_OP_OPEN_FOR_WRITE),
                     IEEE1451_ERROR_READ_ONLY);
    OK(perform(file, IEEE1451_OP_OPEN_FOR_READ));
    struct ieee1451_argument earlier = call.out.items[0];
    OK(perform(file, IEEE1451_OP_OPEN_FOR_WRITE));
    struct ieee1451_argument opened = call.out.items[0];
    ck_assert_int_eq(perform_with(file, IEEE1451_OP_CLOSE, 1, earlier), IEEE1451_ERROR_STALE);
    OK(perform_with(file, IEEE1451_OP_WRITE_FILE, 2, opened, ieee1451_argument_octets(teds, 3)));
    OK(perform_with(file, IEEE1451_OP_WRITE_FILE, 2, opened,
                    ieee1451_argument_octets(teds + 3, size - 3)));
    OK(perform_with(file, IEEE1451_OP_CLOSE, 1, opened));

    file = tagged("lab/teds:end-user");
    OK(perform(file, IEEE1451_OP_OPEN_FOR_READ));
    opened = call.out.items[0];
    OK(perform_with(file, IEEE1451_OP_READ_FILE, 2, opened, ieee1451_argument_integer(1000)));
    ck_assert_uint_eq(call.out.items[0].as.bytes.size, size);
    ck_assert_mem_eq(call.out.items[0].as.bytes.data, teds, size);
    OK(perform_with(file, IEEE1451_OP_READ_FILE, 2, opened, ieee1451_argument_integer(1000)));
    ck_assert_uint_eq(call.out.items[0].as.bytes.size, 0);
}
END_TEST

/* Writes the file and closes it, without running the jobs. */
static enum ieee1451_error begin_commit(const char *note, struct ieee1451_call *closing)
{
    struct ieee1451_object *file = tagged("lab/teds:end-user");
    struct ieee1451_call opening = {.operation = IEEE1451_OP_OPEN_FOR_WRITE};
    uint8_t teds[16];
    size_t size = ieee1451_teds_encode(ieee1451_argument_text(note).as.bytes, teds, sizeof teds);

    OK(ieee1451_perform(file, &opening));
    struct ieee1451_call writing = {
        .operation = IEEE1451_OP_WRITE_FILE,
        .in = {2, {opening.out.items[0], ieee1451_argument_octets(teds, size)}}};
    OK(ieee1451_perform(file, &writing));
    *closing =
        (struct ieee1451_call){.operation = IEEE1451_OP_CLOSE, .in = {1, {opening.out.items[0]}}};
    return ieee1451_perform(file, closing);
}

START_TEST(a_second_close_leaves_the_one_under_way_alone)
{
    struct ieee1451_call first;
    struct ieee1451_call second;

    ck_assert_int_eq(begin_commit("good", &first), IEEE1451_PENDING);
    ck_assert_int_eq(begin_commit("late", &second), IEEE1451_ERROR_BUSY);
    run_jobs();
    OK(first.error);
    const struct ieee1451_file *file = (struct ieee1451_file *)tagged("lab/teds:end-user");
    ck_assert_mem_eq(file->content.data + 4, "good", 4);
}
END_TEST

/* The STIM's memory is cleared by then, so a call that is used again must not point into it. */
START_TEST(a_close_leaves_its_call_fit_to_be_used_again)
{
    struct ieee1451_call closing;

    ck_assert_int_eq(begin_commit("good", &closing), IEEE1451_PENDING);
    run_jobs();
    OK(closing.error);
    ck_assert_ptr_null(closing.scratch);
    ck_assert_ptr_eq(closing.target, &stim.block.object);
    ck_assert_uint_eq(closing.operation, IEEE1451_OP_CLOSE);
    ck_assert_uint_eq(closing.in.count, 1);
}
END_TEST

static enum ieee1451_error take_time(struct ieee1451_action *action)
{
    (void)action;
    return IEEE1451_PENDING;
}

static void give_up(struct ieee1451_action *action)
{
    action->object.user = action;
}

START_TEST(an_action_runs_until_it_finishes_or_is_aborted)
{
    struct ieee1451_action action;

    ieee1451_action_init(&action, &ncap.block.object, "purge", take_time);
    action.abort = give_up;
    OK(perform(&action.object, IEEE1451_OP_INVOKE));
    struct ieee1451_argument first = call.out.items[0];
    ck_assert_int_eq(perform(&action.object, IEEE1451_OP_INVOKE), IEEE1451_ERROR_BUSY);
    OK(perform_with(&action.object, IEEE1451_OP_GET_ACTION_STATE, 1, first));
    ck_assert_str_eq(text_result(0), "running");
    OK(perform_with(&action.object, IEEE1451_OP_ABORT, 1, first));
    ck_assert_ptr_nonnull(action.object.user);
    OK(perform_with(&action.object, IEEE1451_OP_GET_ACTION_STATE, 1, first));
    ck_assert_str_eq(text_result(0), "cancelled");
    OK(perform(&action.object, IEEE1451_OP_INVOKE));
    ck_assert_int_eq(perform_with(&action.object, IEEE1451_OP_ABORT, 1, first),
                     IEEE1451_ERROR_STALE);
}
END_TEST

START_TEST(a_time_parameter_reads_the_clock)
{
    struct ieee1451_parameter time;

    ieee1451_time_parameter_init(&time, &ncap.block.object, "time");
    pass_ms(1500);
    OK(perform(&time.object, IEEE1451_OP_READ));
    ck_assert_double_eq(call.out.items[0].as.sample->values[0], 1.5);
}
END_TEST

START_TEST(a_client_port_blocks_or_calls_back_and_survives_a_swap)
{
    struct ieee1451_client_port port;
    struct ieee1451_call read = {.operation = IEEE1451_OP_UPDATE_AND_READ};
    struct pool results;

    pool_init(&results, 4096);
    ieee1451_client_port_init(&port, &ncap.block.object, "port", "lab/z");
    OK(ieee1451_client_port_execute(&port, &read, &results.memory));
    const struct ieee1451_sample *kept = read.out.items[0].as.sample;

    sim_set_plugged(rig.sim, false);
    settle();
    ck_assert_double_eq_tol(kept->values[0], 9.81, 1e-5);
    ck_assert_int_eq(ieee1451_client_port_execute(&port, &read, NULL), IEEE1451_ERROR_NOT_FOUND);
    sim_set_plugged(rig.sim, true);
    settle();
    ck_assert_int_eq(ieee1451_client_port_execute_async(&port, &read), IEEE1451_PENDING);
    run_jobs();
    OK(read.error);
    pool_free(&results);
}
END_TEST

static size_t received;

static void count_and_leave(struct ieee1451_subscriber *subscriber,
                            const struct ieee1451_publication *publication)
{
    if (publication->key >= IEEE1451_KEY_FIRST_VENDOR) {
        received++;
        ieee1451_unsubscribe(subscriber);
    }
}

static const struct {
    uint8_t key;
    uint64_t domain;
    const char *topic;
    size_t hears;
} subscriptions[] = {
    {IEEE1451_KEY_ANY, 0, NULL, 1}, {130, 0x4, "door", 1},   {131, 0x4, "door", 0},
    {130, 0x9, "door", 0},          {130, 0x4, "window", 0}, {130, 0x4, "door/front/left", 0},
};

START_TEST(a_subscriber_port_hears_when_domain_key_and_topic_match)
{
    const struct ieee1451_subscriber wanted = {
        .key = subscriptions[_i].key,
        .receive = count_and_leave,
        .domain = subscriptions[_i].domain,
        .topic = subscriptions[_i].topic,
    };
    struct ieee1451_publisher_port publisher;
    struct ieee1451_subscriber_port first;
    struct ieee1451_subscriber_port second;

    ieee1451_publisher_port_init(&publisher, &ncap.block.object, "out", "door/front");
    publisher.key = 130;
    publisher.domain = 0x6;
    ieee1451_subscriber_port_init(&first, &ncap.block.object, "first", &wanted);
    ieee1451_subscriber_port_init(&second, &ncap.block.object, "second", &wanted);
    ieee1451_publisher_port_publish(&publisher, ieee1451_argument_boolean(true));
    ieee1451_publisher_port_publish(&publisher, ieee1451_argument_boolean(false));
    ck_assert_uint_eq(received, 2 * subscriptions[_i].hears);
}
END_TEST

static struct ieee1451_call waiting_lock(double seconds)
{
    return (struct ieee1451_call){.operation = IEEE1451_OP_LOCK,
                                  .in = {1, {ieee1451_argument_number(seconds)}}};
}

START_TEST(a_mutex_is_handed_on_in_order_until_a_deadline)
{
    struct ieee1451_mutex mutex;
    struct ieee1451_call hasty = waiting_lock(1);
    struct ieee1451_call second = waiting_lock(10);
    struct ieee1451_call third = waiting_lock(10);

    ieee1451_mutex_init(&mutex, &ncap.block.object, "mutex");
    OK(perform(&mutex.object, IEEE1451_OP_TRY_LOCK));
    struct ieee1451_argument token = call.out.items[0];
    ck_assert_int_eq(perform(&mutex.object, IEEE1451_OP_TRY_LOCK), IEEE1451_ERROR_BUSY);
    ieee1451_perform(&mutex.object, &hasty);
    ieee1451_perform(&mutex.object, &second);
    ieee1451_perform(&mutex.object, &third);
    pass_ms(1000);
    ck_assert_int_eq(hasty.error, IEEE1451_ERROR_TIMEOUT);
    OK(perform_with(&mutex.object, IEEE1451_OP_UNLOCK, 1, token));
    OK(second.error);
    ck_assert_int_eq(third.error, IEEE1451_PENDING);
    ck_assert_int_eq(perform_with(&mutex.object, IEEE1451_OP_UNLOCK, 1, token),
                     IEEE1451_ERROR_STALE);
    ieee1451_object_deregister(&mutex.object);
    ck_assert_int_eq(third.error, IEEE1451_ERROR_CANCELLED);
}
END_TEST

static struct ieee1451_client_port blocking_port;
static size_t refusals;

static void try_to_block(struct ieee1451_call *finished)
{
    struct ieee1451_call read = {.operation = IEEE1451_OP_UPDATE_AND_READ};

    (void)finished;
    refusals += ieee1451_client_port_execute(&blocking_port, &read, NULL) == IEEE1451_ERROR_STATE;
}

START_TEST(no_done_may_block)
{
    struct ieee1451_mutex mutex;
    /* One is done at once, one times out, and one is handed the mutex. */
    struct ieee1451_call locks[] = {waiting_lock(1), waiting_lock(1), waiting_lock(10)};

    ieee1451_client_port_init(&blocking_port, &ncap.block.object, "port", "lab/z");
    ieee1451_mutex_init(&mutex, &ncap.block.object, "mutex");
    for (size_t i = 0; i < COUNT_OF(locks); i++) {
        locks[i].done = try_to_block;
        ieee1451_perform(&mutex.object, &locks[i]);
    }
    pass_ms(1000);
    OK(perform_with(&mutex.object, IEEE1451_OP_UNLOCK, 1, locks[0].out.items[0]));
    ck_assert_uint_eq(refusals, 3);
}
END_TEST

START_TEST(a_condition_frees_the_mutex_and_wakes_with_it_held)
{
    struct ieee1451_mutex mutex;
    struct ieee1451_condition condition;
    struct ieee1451_call waits[3];

    ieee1451_mutex_init(&mutex, &ncap.block.object, "mutex");
    ieee1451_condition_init(&condition, &ncap.block.object, "ready", &mutex);
    for (size_t i = 0; i < COUNT_OF(waits); i++) {
        OK(perform(&mutex.object, IEEE1451_OP_TRY_LOCK));
        waits[i] =
            (struct ieee1451_call){.operation = IEEE1451_OP_WAIT,
                                   .in = {2, {call.out.items[0], ieee1451_argument_number(5)}}};
        ck_assert_int_eq(ieee1451_perform(&condition.object, &waits[i]), IEEE1451_PENDING);
    }
    OK(perform(&condition.object, IEEE1451_OP_SIGNAL));
    OK(perform_with(&mutex.object, IEEE1451_OP_UNLOCK, 1, waits[0].out.items[0]));
    ck_assert_int_eq(waits[1].error, IEEE1451_PENDING);
    OK(perform(&condition.object, IEEE1451_OP_BROADCAST));
    ck_assert_int_eq(waits[2].error, IEEE1451_PENDING);
    OK(perform_with(&mutex.object, IEEE1451_OP_UNLOCK, 1, waits[1].out.items[0]));
    OK(waits[2].error);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start, model_stop);
    tcase_add_test(tests, every_object_is_found_by_its_own_tag);
    tcase_add_test(tests, a_tool_discovers_the_ncap_and_its_objects);
    tcase_add_test(tests, a_group_of_sensors_is_a_vector_and_any_other_a_component_group);
    tcase_add_test(tests, subscribing_to_a_vector_samples_its_members);
    tcase_add_loop_test(tests, a_vector_is_sampled_whole_whatever_else_asks_for_a_member, 0, 2);
    tcase_add_test(tests, a_vector_loses_its_value_with_a_silent_member_and_regains_it);
    tcase_add_test(tests, a_file_that_shrinks_while_it_is_read_is_at_its_end);
    tcase_add_test(tests, a_teds_is_a_file);
    tcase_add_test(tests, a_close_leaves_its_call_fit_to_be_used_again);
    tcase_add_test(tests, a_second_close_leaves_the_one_under_way_alone);
    tcase_add_test(tests, an_action_runs_until_it_finishes_or_is_aborted);
    tcase_add_test(tests, a_time_parameter_reads_the_clock);
    tcase_add_test(tests, a_client_port_blocks_or_calls_back_and_survives_a_swap);
    tcase_add_loop_test(tests, a_subscriber_port_hears_when_domain_key_and_topic_match, 0,
                        COUNT_OF(subscriptions));
    tcase_add_test(tests, a_mutex_is_handed_on_in_order_until_a_deadline);
    tcase_add_test(tests, no_done_may_block);
    tcase_add_test(tests, a_condition_frees_the_mutex_and_wakes_with_it_held);
}
