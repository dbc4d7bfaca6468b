#include "tests/unit/harness.h"

#include "ncap/explain/fault.h"
#include "ncap/link/links.h"
#include "ncap/link/trace.h"
#include "support/files.h"

#include <lib1451/pins.h>

#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#define MILLISECOND UINT64_C(1000000)
#define PATH "stim.sock"
#define TRACE "wire.vcd"

static char folder[64];
static struct ieee1451_link *wire;
static struct ieee1451_link_fault fault;
static struct failure failure;
static int listener;
static pthread_t far_side;
static size_t bytes_answered;

static void enter_folder(void)
{
    snprintf(folder, sizeof folder, "/tmp/test_links.XXXXXX");
    ck_assert_ptr_nonnull(mkdtemp(folder));
    ck_assert_int_eq(chdir(folder), 0);
}

static void remove_folder(void)
{
    unlink(PATH);
    unlink(TRACE);
    rmdir(folder);
}

static void start_listening(void)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX, .sun_path = PATH};

    listener = socket(AF_UNIX, SOCK_STREAM, 0);
    ck_assert_int_eq(bind(listener, (struct sockaddr *)&address, sizeof address), 0);
    ck_assert_int_eq(listen(listener, 0), 0);
}

static uint8_t follow_ntrig(uint8_t levels)
{
    return (levels & IEEE1451_NTRIG) != 0 ? IEEE1451_NACK | IEEE1451_NINT : IEEE1451_NINT;
}

/* It leaves after so many bytes, or when the NCAP does. */
static void *acknowledge_triggers(void *most_bytes)
{
    int connection = accept(listener, NULL, NULL);
    uint8_t levels = 0;

    bytes_answered = 0;
    while (bytes_answered < *(size_t *)most_bytes && read(connection, &levels, 1) == 1) {
        levels = follow_ntrig(levels);
        bytes_answered += send(connection, &levels, 1, MSG_NOSIGNAL) == 1;
    }
    close(connection);
    return NULL;
}

static void start_far_side(size_t most_bytes)
{
    static size_t limit;

    limit = most_bytes;
    ck_assert_int_eq(pthread_create(&far_side, NULL, acknowledge_triggers, &limit), 0);
}

static void open_wire(const char *trace)
{
    wire = link_open("pins:" PATH, trace, &failure);
    ck_assert_msg(wire != NULL, "%s", failure.message);
}

static enum ieee1451_error sense(void)
{
    bool request = false;

    return wire->ops->sense(wire, &request, &fault);
}

static enum ieee1451_error run(enum ieee1451_step_kind kind, uint64_t limit_ns)
{
    struct ieee1451_step step = {kind, .limit_ns = limit_ns};

    return wire->ops->run(wire, &step, 1, &fault);
}

static void assert_sensed(enum ieee1451_error expected, const char *expected_words)
{
    struct buffer words = {0};

    ck_assert_int_eq(sense(), expected);
    link_fault_describe(&words, expected, NULL, &fault);
    ck_assert_str_eq(buffer_text(&words), expected_words);
    buffer_free(&words);
}

static bool always(void *context)
{
    (void)context;
    return true;
}

START_TEST(an_address_that_can_never_work_is_refused)
{
    char too_long[200] = "pins:";

    ck_assert_ptr_null(link_open("usb:1", NULL, &failure));
    ck_assert_ptr_nonnull(strstr(failure.message, "pins:PATH"));
    ck_assert_ptr_null(link_open("pins:", NULL, &failure));
    ck_assert_str_eq(failure.message, "\"pins:\" is incomplete; write pins:PATH");
    memset(too_long + strlen(too_long), 'x', 150);
    ck_assert_ptr_null(link_open(too_long, NULL, &failure));
    ck_assert_ptr_nonnull(strstr(failure.message, "too long"));
}
END_TEST

START_TEST(the_far_side_may_come_late_leave_and_come_back)
{
    open_wire(NULL);
    assert_sensed(IEEE1451_ERROR_ABSENT,
                  "the STIM is absent: cannot connect to stim.sock: No such file or directory");
    start_listening();
    start_far_side(1);
    ck_assert_int_eq(sense(), IEEE1451_OK);
    pthread_join(far_side, NULL);

    /* This sends to a closed socket, which must not raise SIGPIPE. */
    ck_assert_int_eq(run(IEEE1451_STEP_TRIGGER, MILLISECOND), IEEE1451_ERROR_ABSENT);
    ck_assert_str_eq(fault.detail, "lost stim.sock: the far side closed the socket");
    ck_assert_uint_eq(fault.started, 0);

    start_far_side(SIZE_MAX);
    ck_assert_int_eq(sense(), IEEE1451_ERROR_ABSENT);
    ck_assert_int_eq(sense(), IEEE1451_OK);
    ck_assert_int_eq(run(IEEE1451_STEP_TRIGGER, MILLISECOND), IEEE1451_OK);
    ieee1451_link_close(wire);
    pthread_join(far_side, NULL);
}
END_TEST

START_TEST(a_far_side_that_never_accepts_holds_nobody_up)
{
    start_listening();
    open_wire(NULL);
    wire->handshake_ns = MILLISECOND;
    assert_sensed(IEEE1451_ERROR_TIMEOUT,
                  "no answer came in time: gave up on stim.sock: the far side is not answering");
    assert_sensed(IEEE1451_ERROR_ABSENT, "the STIM is absent: cannot connect to stim.sock: "
                                         "the far side accepts no more connections");
    ieee1451_link_close(wire);
}
END_TEST

START_TEST(waiting_for_an_answer_can_be_cancelled)
{
    start_listening();
    open_wire(NULL);
    wire->handshake_ns = UINT64_MAX;
    wire->host.cancelled = always;
    ck_assert_int_eq(sense(), IEEE1451_ERROR_CANCELLED);
    ieee1451_link_close(wire);
}
END_TEST

START_TEST(a_long_wait_keeps_the_far_side_going)
{
    start_listening();
    start_far_side(SIZE_MAX);
    open_wire(NULL);
    uint64_t start_ns = wire->ops->now_ns(wire);
    ck_assert_int_eq(run(IEEE1451_STEP_WAIT, 200 * MILLISECOND), IEEE1451_OK);
    ck_assert_uint_ge(wire->ops->now_ns(wire) - start_ns, 200 * MILLISECOND);
    ieee1451_link_close(wire);
    pthread_join(far_side, NULL);
    ck_assert_uint_gt(bytes_answered, 2);
}
END_TEST

static uint64_t simulated_ns;

static uint64_t simulated_now_ns(struct ieee1451_pins *pins)
{
    (void)pins;
    return simulated_ns;
}

static uint8_t drive_instantly(struct ieee1451_pins *pins, uint8_t levels, uint32_t hold_ns)
{
    (void)pins;
    simulated_ns += hold_ns;
    return follow_ntrig(levels);
}

START_TEST(a_trace_keeps_changes_in_order_and_says_what_time_it_left_out)
{
    static const struct ieee1451_pins_ops ops = {drive_instantly, simulated_now_ns};
    struct ieee1451_pins pins = {&ops};
    struct ieee1451_master master;
    struct buffer text = {0};

    ieee1451_master_init(&master, &pins);
    wire = &master.link;
    ck_assert(trace_attach(&master, TRACE, &failure));
    ck_assert_int_eq(sense(), IEEE1451_OK);
    simulated_ns += 60000 * MILLISECOND;
    ck_assert_int_eq(run(IEEE1451_STEP_TRIGGER, MILLISECOND), IEEE1451_OK);
    ieee1451_link_close(wire);

    ck_assert(file_read(TRACE, 4096, &text, &failure));
    ck_assert_pstr_eq(strstr(buffer_text(&text), "$comment"),
                      "$comment 59000000000 ns without a change left out $end\n"
                      "#100000000\n0e\n#100000001\n0f\n#100000002\n1e\n#100000003\n1f\n"
                      "#100000004\n");
    buffer_free(&text);
}
END_TEST

START_TEST(a_trace_that_runs_out_of_room_stops_the_link)
{
    struct rlimit before;

    start_listening();
    start_far_side(SIZE_MAX);
    open_wire(TRACE);
    ck_assert_int_eq(sense(), IEEE1451_OK);

    signal(SIGXFSZ, SIG_IGN);
    getrlimit(RLIMIT_FSIZE, &before);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){1, before.rlim_max});
    enum ieee1451_error error = run(IEEE1451_STEP_TRIGGER, MILLISECOND);
    setrlimit(RLIMIT_FSIZE, &before);

    ck_assert_int_eq(error, IEEE1451_ERROR_LINK);
    ck_assert_uint_eq(fault.started, 0);
    ck_assert_str_eq(fault.detail, "cannot write the trace wire.vcd: File too large");
    ieee1451_link_close(wire);
    pthread_join(far_side, NULL);
    ck_assert_uint_eq(bytes_answered, 1);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_folder, remove_folder);
    tcase_add_test(tests, an_address_that_can_never_work_is_refused);
    tcase_add_test(tests, the_far_side_may_come_late_leave_and_come_back);
    tcase_add_test(tests, a_far_side_that_never_accepts_holds_nobody_up);
    tcase_add_test(tests, waiting_for_an_answer_can_be_cancelled);
    tcase_add_test(tests, a_long_wait_keeps_the_far_side_going);
    tcase_add_test(tests, a_trace_keeps_changes_in_order_and_says_what_time_it_left_out);
    tcase_add_test(tests, a_trace_that_runs_out_of_room_stops_the_link);
}
