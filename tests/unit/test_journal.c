#include "tests/unit/harness.h"

#include "ncap/api/api.h"
#include "ncap/assembly/assembly.h"
#include "ncap/journal/state.h"
#include "support/files.h"

#include <signal.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static struct host host;
static struct failure failure;
static char folder[32];
static char path[64];

static void settle(void)
{
    while (!journal_is_settled(&host)) {
        host_step(&host);
    }
}

static void start(const char *where, size_t entries)
{
    ck_assert(host_open(&host, ncap_routes, &failure));
    ck_assert_msg(journal_open(&host, where, entries, &failure), "%s", failure.message);
    settle();
}

static void make_folder(void)
{
    snprintf(folder, sizeof folder, "/tmp/journal-XXXXXX");
    ck_assert_ptr_nonnull(mkdtemp(folder));
    snprintf(path, sizeof path, "%s/journal.sqlite", folder);
}

static void remove_folder(void)
{
    char rollback[80];

    snprintf(rollback, sizeof rollback, "%s-journal", path);
    unlink(rollback);
    unlink(path);
    ck_assert_int_eq(rmdir(folder), 0);
}

static void note_answer(struct request *request)
{
    (void)request;
}

static void expect_answer(const char *method, const char *route, int status, const char *text)
{
    struct request *request = request_new(&host, method, route);

    request->answered = note_answer;
    api_handle(request);
    while (request->status == 0) {
        host_step(&host);
    }
    ck_assert_int_eq(request->status, status);
    ck_assert_msg(strstr(request->reply.data, text) != NULL, "%s", request->reply.data);
    request_free(request);
}

static void die_at_an_alarm(struct ieee1451_subscriber *subscriber,
                            const struct ieee1451_publication *publication)
{
    (void)subscriber;
    (void)publication;
    if (host.journal->alarms_parameter.single > 0) {
        raise(SIGKILL);
    }
}

START_TEST(an_alarm_survives_a_kill_at_the_moment_it_is_announced)
{
    int status = 0;
    pid_t child = fork();

    if (child == 0) {
        struct ieee1451_subscriber killer = {IEEE1451_KEY_SAMPLE, die_at_an_alarm, "ncap:alarms"};
        start(folder, 0);
        ieee1451_subscribe(&host.ncap, &killer);
        journal_alarm(&host, "lift", "trapped in car %d", 2);
        settle();
        _exit(0);
    }
    waitpid(child, &status, 0);
    ck_assert(WIFSIGNALED(status));
    start(folder, 0);
    ck_assert_uint_eq(journal_count_alarms(&host, "car 2"), 1);
    ck_assert_uint_eq(journal_count_entries(&host, ENTRY_ALARM, "car 2"), 1);
    ck_assert_uint_eq(journal_count_entries(&host, ENTRY_EVENT, "after a crash"), 1);
    ck_assert_uint_eq(journal_acknowledge_matching(&host, "trapped", "O'Hara"), 1);
    ck_assert_uint_eq(journal_count_alarms(&host, ""), 1);
    host_close(&host);

    start(folder, 0);
    ck_assert_uint_eq(journal_count_alarms(&host, ""), 0);
    ck_assert_uint_eq(journal_count_entries(&host, ENTRY_EVENT, "after a crash"), 1);
    expect_answer("POST", "/api/v1/alarms/2/acknowledge", 409, "by O'Hara");
    host_close(&host);
}
END_TEST

START_TEST(a_repeat_is_counted_unless_the_alarm_is_being_acknowledged)
{
    start(NULL, 0);
    journal_alarm(&host, "a", "hot");
    journal_alarm(&host, "a", "hot");
    journal_alarm(&host, "b", "hot");
    ck_assert_uint_eq(journal_count_alarms(&host, "hot"), 0);
    settle();
    ck_assert_uint_eq(journal_count_alarms(&host, "hot"), 2);
    ck_assert_int_eq(journal_find_alarm(host.journal, 2)->shown.count, 2);
    journal_acknowledge_matching(&host, "hot", "me");
    journal_alarm(&host, "a", "hot");
    settle();
    ck_assert_uint_eq(journal_count_alarms(&host, "hot"), 1);
    ck_assert_int_eq(host.journal->alarms[0]->shown.count, 1);
    host_close(&host);
}
END_TEST

START_TEST(old_entries_go_but_their_alarm_stays)
{
    start(folder, 20);
    journal_alarm(&host, "lift", "trapped");
    for (int i = 0; i < 28; i++) {
        journal_log(&host, "lift", "entry %d", i);
    }
    settle();
    ck_assert_uint_eq(journal_count_entries(&host, ENTRY_EVENT, "nearly full"), 1);
    ck_assert_int_eq(journal_removed(host.journal), 11);
    host_close(&host);
    start(folder, 1000);
    ck_assert_uint_eq(host.journal->count, 21);
    ck_assert_uint_eq(journal_count_entries(&host, ENTRY_ALARM, ""), 0);
    ck_assert_uint_eq(journal_count_alarms(&host, "trapped"), 1);
    host_close(&host);
}
END_TEST

START_TEST(an_alarms_id_is_not_given_again_after_the_log_was_emptied)
{
    sqlite3 *database = NULL;

    start(folder, 0);
    journal_alarm(&host, "lift", "trapped");
    settle();
    int64_t alarm_id = host.journal->last_id;
    host_close(&host);
    sqlite3_open(path, &database);
    ck_assert_int_eq(sqlite3_exec(database, "DELETE FROM entries", NULL, NULL, NULL), SQLITE_OK);
    sqlite3_close(database);
    start(folder, 0);
    ck_assert_int_gt(host.journal->last_id, alarm_id);
    host_close(&host);
}
END_TEST

START_TEST(a_flood_is_bounded_and_told_of)
{
    start(NULL, 0);
    for (int i = 0; i < JOURNAL_MOST_WAITING + 7; i++) {
        journal_log(&host, "noise", "%d", i);
    }
    for (int i = 0; i < JOURNAL_MOST_ALARMS + 5; i++) {
        journal_alarm(&host, "noise", "alarm %d", i);
    }
    settle();
    ck_assert_uint_eq(journal_count_entries(&host, ENTRY_EVENT, "16 entries came too fast"), 1);
    ck_assert_uint_eq(journal_count_alarms(&host, "alarm "), JOURNAL_MOST_ALARMS);
    ck_assert_uint_eq(journal_count_alarms(&host, "too many alarms"), 1);
    ck_assert_int_eq(host.journal->alarms[JOURNAL_MOST_ALARMS]->shown.count, 5);
    host_close(&host);
}
END_TEST

START_TEST(a_long_message_is_cut_between_characters)
{
    start(NULL, 0);
    journal_log(&host, "\xFF", "%*s\xE2\x82\xAC and more", JOURNAL_MESSAGE_MOST - 4, "x");
    settle();
    expect_answer("GET", "/api/v1/log", 200, " x...\"");
    expect_answer("GET", "/api/v1/log", 200, "\"\xC3\xBF\"");
    host_close(&host);
}
END_TEST

START_TEST(a_failing_disk_hides_no_alarm_and_catches_up)
{
    struct rlimit limit;

    start(folder, 0);
    signal(SIGXFSZ, SIG_IGN);
    getrlimit(RLIMIT_FSIZE, &limit);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4096, limit.rlim_max});
    journal_alarm(&host, "lift", "trapped");
    settle();
    expect_answer("GET", "/api/v1/alarms", 200, "\"stored\": false");
    expect_answer("GET", "/api/v1/alarms", 200, "journal.sqlite");
    expect_answer("POST", "/api/v1/alarms/2/acknowledge", 503, "not_stored");
    setrlimit(RLIMIT_FSIZE, &limit);
    journal_log(&host, "lift", "anything");
    settle();
    expect_answer("GET", "/api/v1/alarms", 200, "\"stored\": true");
    host_close(&host);
    start(folder, 0);
    ck_assert_uint_eq(journal_count_alarms(&host, "trapped"), 1);
    ck_assert_uint_eq(journal_count_entries(&host, ENTRY_ALARM, "trapped"), 1);
    ck_assert_uint_eq(journal_count_entries(&host, ENTRY_ACKNOWLEDGED, ""), 0);
    ck_assert_uint_eq(journal_count_entries(&host, ENTRY_EVENT, "not being stored"), 1);
    host_close(&host);
}
END_TEST

static const struct {
    const char *sql; /* NULL cuts the file short */
    const char *complaint;
} harms[] = {
    {"PRAGMA user_version = 2", "of version 2"},
    {"PRAGMA application_id = 7", "another program's"},
    {"UPDATE entries SET kind = 'odd'", "is damaged"},
    {"DROP TABLE alarms", "no such table"},
    {NULL, "malformed"},
};

START_TEST(a_strange_file_is_refused_and_left_alone)
{
    struct buffer before = {0};
    struct buffer after = {0};
    sqlite3 *database = NULL;

    start(folder, 0);
    host_close(&host);
    if (harms[_i].sql != NULL) {
        sqlite3_open(path, &database);
        ck_assert_int_eq(sqlite3_exec(database, harms[_i].sql, NULL, NULL, NULL), SQLITE_OK);
        sqlite3_close(database);
    } else {
        ck_assert_int_eq(truncate(path, 5000), 0);
    }
    ck_assert(file_read(path, 100000, &before, &failure));
    ck_assert(host_open(&host, ncap_routes, &failure));
    ck_assert(!journal_open(&host, folder, 0, &failure));
    ck_assert_msg(strstr(failure.message, path) && strstr(failure.message, harms[_i].complaint),
                  "%s", failure.message);
    host_close(&host);
    ck_assert(file_read(path, 100000, &after, &failure));
    ck_assert_uint_eq(after.size, before.size);
    ck_assert_mem_eq(after.data, before.data, before.size);
    buffer_free(&before);
    buffer_free(&after);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, make_folder, remove_folder);
    tcase_add_test(tests, an_alarm_survives_a_kill_at_the_moment_it_is_announced);
    tcase_add_test(tests, a_repeat_is_counted_unless_the_alarm_is_being_acknowledged);
    tcase_add_test(tests, old_entries_go_but_their_alarm_stays);
    tcase_add_test(tests, an_alarms_id_is_not_given_again_after_the_log_was_emptied);
    tcase_add_test(tests, a_flood_is_bounded_and_told_of);
    tcase_add_test(tests, a_long_message_is_cut_between_characters);
    tcase_add_test(tests, a_failing_disk_hides_no_alarm_and_catches_up);
    tcase_add_loop_test(tests, a_strange_file_is_refused_and_left_alone, 0, COUNT_OF(harms));
}
