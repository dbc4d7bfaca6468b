/* What objects tell of themselves, and the calls that they refuse. */
#include "tests/unit/harness.h"

#include "tests/unit/model.h"

#include <math.h>

#define INTEGER ieee1451_argument_integer

static void start(void)
{
    model_start("examples/devices/vibration.xml", true);
}

static int64_t integer_result(size_t index)
{
    ck_assert_int_eq(call.out.items[index].type, IEEE1451_TYPE_INTEGER);
    return call.out.items[index].as.integer;
}

static const struct {
    const char *tag;
    uint16_t operation;
    const char *text;
} answers[] = {
    {"lab/x", IEEE1451_OP_GET_OBJECT_NAME, "x"},
    {"lab/x", IEEE1451_OP_GET_OWNER_TAG, "lab"},
    {"lab", IEEE1451_OP_GET_BLOCK_MAJOR_STATE, "active"},
    {"lab/acceleration", IEEE1451_OP_GET_MEMBERS, "lab/x\nlab/y\nlab/z\n"},
    {"block", IEEE1451_OP_GET_FUNCTION_STATE, "idle"},
    {"block", IEEE1451_OP_GET_CLASS_ID, "1.1.1.2"},
    {"block/client", IEEE1451_OP_GET_PORT_TAG, "lab/y"},
    {"block/input", IEEE1451_OP_GET_PORT_TAG, "lab/z"},
};

START_TEST(an_object_describes_itself)
{
    struct ieee1451_function_block block;
    struct ieee1451_client_port client;
    struct ieee1451_input input;

    ieee1451_function_block_init(&block, &ncap, "block", NULL, NULL);
    ieee1451_client_port_init(&client, &block.block.object, "client", "lab/y");
    ieee1451_input_init(&input, &block, "input", "lab/z", 0);
    OK(perform(tagged(answers[_i].tag), answers[_i].operation));
    ck_assert_str_eq(text_result(0), answers[_i].text);
}
END_TEST

START_TEST(a_port_tells_its_domain_key_and_topic)
{
    const struct ieee1451_subscriber wanted = {.key = 131, .domain = 2};
    struct ieee1451_publisher_port publisher;
    struct ieee1451_subscriber_port subscriber;

    ieee1451_publisher_port_init(&publisher, &ncap.block.object, "out", "door");
    publisher.domain = 6;
    OK(perform(&publisher.object, IEEE1451_OP_GET_PUBLICATION));
    ck_assert_int_eq(integer_result(0), 6);
    ck_assert_int_eq(integer_result(1), IEEE1451_KEY_FIRST_VENDOR);
    ck_assert_str_eq(text_result(2), "door");

    ieee1451_subscriber_port_init(&subscriber, &ncap.block.object, "in", &wanted);
    OK(perform(&subscriber.object, IEEE1451_OP_GET_PUBLICATION));
    ck_assert_int_eq(integer_result(0), 2);
    ck_assert_int_eq(integer_result(1), 131);
    ck_assert_str_eq(text_result(2), "");
}
END_TEST

START_TEST(a_swap_gives_new_ids_and_a_new_cookie)
{
    int64_t ids[2];
    int64_t cookies[2];

    for (size_t turn = 0; turn < 2; turn++) {
        OK(perform(tagged("lab/x"), IEEE1451_OP_GET_OBJECT_ID));
        ids[turn] = integer_result(0);
        OK(perform(tagged("lab"), IEEE1451_OP_GET_BLOCK_COOKIE));
        cookies[turn] = integer_result(0);
        sim_set_plugged(rig.sim, false);
        settle();
        sim_set_plugged(rig.sim, true);
        settle();
    }
    ck_assert_int_ne(ids[0], ids[1]);
    ck_assert_int_ne(cookies[0], cookies[1]);
    FAILS(perform(&ncap.block.object, IEEE1451_OP_GET_OWNER_TAG), NOT_FOUND);
}
END_TEST

START_TEST(the_status_that_a_request_brought_is_kept_by_channel)
{
    const int64_t error = IEEE1451_STATUS_HARDWARE_ERROR;

    sim_set_status(rig.sim, 2, IEEE1451_STATUS_HARDWARE_ERROR, true);
    settle();
    OK(perform_with(tagged("lab"), IEEE1451_OP_GET_IO_STATUS, 1, INTEGER(2)));
    ck_assert_int_eq(integer_result(0) & error, error);
    OK(perform_with(tagged("lab"), IEEE1451_OP_GET_IO_STATUS, 1, INTEGER(1)));
    ck_assert_int_eq(integer_result(0) & error, 0);
    FAILS(perform_with(tagged("lab"), IEEE1451_OP_GET_IO_STATUS, 1,
                       INTEGER(stim.driver.meta.channel_count + 1)),
          NOT_FOUND);
    FAILS(perform_with(tagged("lab"), IEEE1451_OP_GET_IO_STATUS, 1, INTEGER(-1)), NOT_FOUND);
}
END_TEST

START_TEST(an_absent_stim_has_no_status_and_no_teds)
{
    struct ieee1451_object *lab = tagged("lab");
    const struct ieee1451_argument address = INTEGER(IEEE1451_ADDRESS_TEDS);

    FAILS(perform_with(lab, IEEE1451_OP_READ_TEDS, 2, address, INTEGER(256)), ARGUMENT);
    sim_set_plugged(rig.sim, false);
    settle();
    FAILS(perform_with(lab, IEEE1451_OP_GET_IO_STATUS, 1, INTEGER(0)), ABSENT);
    ck_assert_ptr_eq(call.fault, &stim.fault);
    FAILS(perform_with(lab, IEEE1451_OP_REFRESH_TEDS, 2, address, INTEGER(0)), ABSENT);
    FAILS(perform_with(lab, IEEE1451_OP_WRITE_TEDS, 3, address, INTEGER(0),
                       ieee1451_argument_octets(NULL, 0)),
          ABSENT);
}
END_TEST

START_TEST(a_scratch_that_is_too_small_is_an_error_and_is_not_overrun)
{
    static const uint8_t teds[8];
    const struct ieee1451_argument address = INTEGER(IEEE1451_ADDRESS_TEDS);
    const struct {
        const char *tag;
        struct ieee1451_call call;
    } cases[] = {
        {"lab/x", {.operation = IEEE1451_OP_GET_OBJECT_TAG}},
        {"lab/x", {.operation = IEEE1451_OP_GET_UNITS}},
        {"lab/x", {.operation = IEEE1451_OP_GET_SERIES}},
        {"lab/acceleration", {.operation = IEEE1451_OP_GET_MEMBERS}},
        {"lab", {.operation = IEEE1451_OP_IO_READ, .in = {3, {address, INTEGER(0), INTEGER(4)}}}},
        {"lab", {.operation = IEEE1451_OP_REFRESH_TEDS, .in = {2, {address, INTEGER(0)}}}},
        {"lab",
         {.operation = IEEE1451_OP_WRITE_TEDS,
          .in = {3, {address, INTEGER(0), ieee1451_argument_octets(teds, sizeof teds)}}}},
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint8_t scratch[4] = {0, 0, 0, 0xAA};
        call = cases[i].call;
        call.scratch = scratch;
        call.scratch_size = 3;
        ck_assert_msg(ieee1451_perform(tagged(cases[i].tag), &call) == IEEE1451_ERROR_NO_SPACE,
                      "case %zu: %s", i, ieee1451_error_name(call.error));
        ck_assert_uint_eq(scratch[3], 0xAA);
    }
}
END_TEST

START_TEST(a_draft_that_lost_a_piece_is_never_committed)
{
    static const uint8_t piece[4096];
    struct ieee1451_object *file = tagged("lab/teds:end-user");

    OK(perform(file, IEEE1451_OP_OPEN_FOR_WRITE));
    struct ieee1451_argument opened = call.out.items[0];
    FAILS(perform_with(file, IEEE1451_OP_READ_FILE, 2, opened, INTEGER(1)), STATE);
    FAILS(perform_with(file, IEEE1451_OP_WRITE_FILE, 2, opened,
                       ieee1451_argument_octets(piece, sizeof piece)),
          NO_SPACE);
    FAILS(perform_with(file, IEEE1451_OP_CLOSE, 1, opened), STALE);
    ck_assert_uint_eq(rig.batches, 0);
}
END_TEST

START_TEST(a_file_is_read_in_pieces_that_add_up_to_its_size)
{
    struct ieee1451_object *file = tagged("lab/teds:meta");

    OK(perform(file, IEEE1451_OP_GET_FILE_SIZE));
    int64_t size = integer_result(0);
    OK(perform(file, IEEE1451_OP_OPEN_FOR_READ));
    struct ieee1451_argument opened = call.out.items[0];
    FAILS(perform_with(file, IEEE1451_OP_READ_FILE, 2, opened, INTEGER(0)), ARGUMENT);
    OK(perform_with(file, IEEE1451_OP_READ_FILE, 2, opened, INTEGER(size - 1)));
    OK(perform_with(file, IEEE1451_OP_READ_FILE, 2, opened, INTEGER(size)));
    ck_assert_uint_eq(call.out.items[0].as.bytes.size, 1);
}
END_TEST

START_TEST(a_wait_needs_a_sane_time_and_the_token_of_the_holder)
{
    const double insane[] = {-1, NAN, 1e9};
    struct ieee1451_mutex mutex;
    struct ieee1451_condition ready;

    ieee1451_mutex_init(&mutex, &ncap.block.object, "mutex");
    ieee1451_condition_init(&ready, &ncap.block.object, "ready", &mutex);
    OK(perform_with(&mutex.object, IEEE1451_OP_LOCK, 1, ieee1451_argument_number(0)));
    int64_t token = integer_result(0);
    for (size_t i = 0; i < COUNT_OF(insane); i++) {
        struct ieee1451_argument seconds = ieee1451_argument_number(insane[i]);
        FAILS(perform_with(&mutex.object, IEEE1451_OP_LOCK, 1, seconds), ARGUMENT);
        FAILS(perform_with(&ready.object, IEEE1451_OP_WAIT, 2, INTEGER(token), seconds), ARGUMENT);
    }
    FAILS(perform_with(&ready.object, IEEE1451_OP_WAIT, 2, INTEGER(token + 1),
                       ieee1451_argument_number(1)),
          STALE);
    OK(perform_with(&mutex.object, IEEE1451_OP_UNLOCK, 1, INTEGER(token)));
}
END_TEST

START_TEST(an_action_of_a_stim_cannot_be_aborted_or_asked_about_another_run)
{
    struct ieee1451_object *action = tagged("lab/action:self-test");

    FAILS(perform_with(action, IEEE1451_OP_GET_ACTION_STATE, 1, INTEGER(0)), STALE);
    OK(perform(action, IEEE1451_OP_INVOKE));
    struct ieee1451_argument transaction = call.out.items[0];
    FAILS(perform_with(action, IEEE1451_OP_ABORT, 1, transaction), UNSUPPORTED);
}
END_TEST

START_TEST(a_blocking_call_keeps_what_fits_and_needs_a_way_to_wait)
{
    struct ieee1451_client_port port;
    struct ieee1451_call name = {.operation = IEEE1451_OP_GET_CLASS_NAME};

    ieee1451_client_port_init(&port, &ncap.block.object, "port", "lab/teds:meta");
    OK(ieee1451_client_port_execute(&port, &name, &rig.memory.memory));
    ck_assert_mem_eq(name.out.items[0].as.bytes.data, "File", 4);
    ck_assert_ptr_ne(name.out.items[0].as.bytes.data, ieee1451_file_class.name);
    OK(ieee1451_client_port_execute(&port, &name, NULL));
    ck_assert_uint_eq(name.out.count, 0);
    ncap.wait = NULL;
    FAILS(ieee1451_client_port_execute(&port, &name, NULL), STATE);
}
END_TEST

START_TEST(a_stim_that_does_not_fit_the_memory_leaves_no_object_behind)
{
    static uint8_t buffer[256 * 1024];
    struct ieee1451_arena arena;
    const struct ieee1451_transducer_options options = {.link = &rig.link, .memory = &arena.memory};

    for (size_t size = 0;; size += 256) {
        ck_assert_uint_le(size, sizeof buffer);
        ieee1451_arena_init(&arena, buffer, size);
        ieee1451_ncap_init(&ncap, "ncap");
        ieee1451_transducer_init(&stim, &ncap, "lab", 1, &options);
        pass_ms(0);
        if (stim.attached) {
            break;
        }
        ck_assert_int_eq(stim.fault.error, IEEE1451_ERROR_NO_SPACE);
        ck_assert_ptr_null(stim.block.object.first_owned);
    }
    OK(perform(tagged("lab/acceleration"), IEEE1451_OP_UPDATE_AND_READ));
    OK(perform(tagged("lab/teds:meta"), IEEE1451_OP_OPEN_FOR_READ));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start, model_stop);
    tcase_add_loop_test(tests, an_object_describes_itself, 0, COUNT_OF(answers));
    tcase_add_test(tests, a_port_tells_its_domain_key_and_topic);
    tcase_add_test(tests, a_swap_gives_new_ids_and_a_new_cookie);
    tcase_add_test(tests, the_status_that_a_request_brought_is_kept_by_channel);
    tcase_add_test(tests, an_absent_stim_has_no_status_and_no_teds);
    tcase_add_test(tests, a_scratch_that_is_too_small_is_an_error_and_is_not_overrun);
    tcase_add_test(tests, a_draft_that_lost_a_piece_is_never_committed);
    tcase_add_test(tests, a_file_is_read_in_pieces_that_add_up_to_its_size);
    tcase_add_test(tests, a_wait_needs_a_sane_time_and_the_token_of_the_holder);
    tcase_add_test(tests, an_action_of_a_stim_cannot_be_aborted_or_asked_about_another_run);
    tcase_add_test(tests, a_blocking_call_keeps_what_fits_and_needs_a_way_to_wait);
    tcase_add_test(tests, a_stim_that_does_not_fit_the_memory_leaves_no_object_behind);
}
