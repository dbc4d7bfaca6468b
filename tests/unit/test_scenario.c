/* Reading scenarios. tests/e2e/test_scenarios.py runs them. */
#include "tests/unit/harness.h"

#include "ncap/scenario/scenario.h"
#include "support/clock.h"
#include "support/memory.h"

#define SITE "site rig rig.xml\n"
#define TEST SITE "test one\n"

static bool load(struct scenario *scenario, struct ieee1451_bytes bytes, struct failure *failure)
{
    *scenario = (struct scenario){0};
    return scenario_read(scenario, "in/a.test", bytes, failure) &&
           scenario_finish(scenario, failure);
}

static void assert_refused(const char *text, const char *message)
{
    struct scenario scenario;
    struct failure failure;

    ck_assert(!load(&scenario, ieee1451_argument_text(text).as.bytes, &failure));
    ck_assert_msg(strstr(failure.message, message) != NULL, "%s", failure.message);
    scenario_free(&scenario);
}

static const char *const mistakes[][2] = {
    {"", "in/a.test: there are no tests"},
    {"test one\nexpect a", "there is no site"},
    {"version 2", "a.test:1: this scenario is of version 2"},
    {SITE SITE, "a.test:2: there is already a site \"rig\", at in/a.test:1"},
    {"site a/b x.xml", "will not do as a name"},
    {"site rig", "a file is missing; write site NAME FILE"},
    {"let on = 1", "a word of the language"},
    {"let a = 1\nlet a = 2", ":2: there is already a constant"},
    {"let a = 1 / 0", "does not work out"},
    {"wait 1 s", ":1: a step needs a line above it"},
    {TEST "expct a", ":3: a line cannot begin with \"expct\"; a step begins with do, set,"},
    {TEST, ":2: no steps follow"},
    {TEST "set a = 1", ":2: this test checks nothing"},
    {TEST "expect a\ntest one", ":4: the name \"one\" is already used"},
    {TEST "expect never a", ":3: the test ends here"},
    {TEST "expect never a within 1 s", "write expect never CONDITION [for TIME]"},
    {TEST "expect a for 0 s", "longer than 0"},
    {TEST "expect a within", "a time is missing"},
    {TEST "expect a within 1", "needs s, and gets a bare number"},
    {TEST "expect a between 2 s and 1 s", "the earlier time must come first"},
    {TEST "expect a = 1", "write == to compare"},
    {TEST "expect 5 V", "the units do not fit"},
    {TEST "expect loged(\"x\")", "there are logged, alarms"},
    {TEST "wait -1 s", "from 0 to 30 days"},
    {TEST "wait timeout", "no \"let\" above defines \"timeout\""},
    {TEST "wait 1 s and 2 s", "does not belong here"},
    {TEST "set a 1", "= should come before \"1\""},
    {TEST "call a Write one", "must be JSON"},
    {TEST "install a a.pnml urgent", "[low | normal | high | safety]"},
    {TEST "acknowledge \"fire", "is not closed"},
    {TEST "refused \"\" kill rig", "nothing between the quotes"},
    {TEST "refused \"x\" wait 1 s", "can fail by itself"},
    {TEST "kill rug", ":3: there is no \"site rug\"; there are \"rig\""},
    {TEST "do it", ":3: there is no \"steps it\""},
    {TEST "do a\nsteps a\ndo b\nsteps b\ndo a", ":7: the steps \"a\" would do themselves"},
};

START_TEST(a_mistake_is_named)
{
    assert_refused(mistakes[_i][0], mistakes[_i][1]);
}
END_TEST

/* Each list does the next `width` times. */
static void assert_chain_refused(int length, int width, const char *message)
{
    struct buffer text = {0};

    buffer_add_text(&text, TEST "do s0\n");
    for (int i = 0; i < length; i++) {
        buffer_printf(&text, "steps s%d\n", i);
        for (int j = 0; j < width; j++) {
            buffer_printf(&text, "do s%d\n", i + 1);
        }
    }
    buffer_printf(&text, "steps s%d\nexpect a\n", length);
    assert_refused(text.data, message);
    buffer_free(&text);
}

START_TEST(do_cannot_blow_up)
{
    assert_chain_refused(14, 50, "more than 10000 steps");
    assert_chain_refused(900, 1, "at most 16 deep");
}
END_TEST

static const char sample[] = "site rig 'my rig.xml'  # the only one\r\n"
                             "let timeout = 15 s\r\n"
                             "before\r\n"
                             "\tdo it's closed # first\r\n"
                             "test #3: the valve's timeout # a comment\r\n"
                             "\texpect\tlogged(\"#1\") between 0.75 s and timeout - 1 s\r\n"
                             "\trefused \"owned\" install park /nets/park.pnml high\r\n"
                             "steps it's closed\r\n"
                             "\tset field/closed=on";

START_TEST(it_is_read_as_editors_save_it)
{
    static const char *const marks[] = {"", "\xEF\xBB\xBF", "\xFF\xFE"};
    struct buffer bytes = {0};
    struct scenario scenario;
    struct failure failure;

    buffer_add_text(&bytes, marks[_i]);
    for (const char *at = sample; *at != '\0'; at++) {
        buffer_add(&bytes, (char[]){*at, '\0'}, _i == 2 ? 2 : 1);
    }
    ck_assert_msg(load(&scenario, buffer_bytes(&bytes), &failure), "%s", failure.message);
    const struct block *test = &scenario.tests.items[0];
    ck_assert_str_eq(scenario.sites[0].path, "in/my rig.xml");
    ck_assert_uint_eq(scenario.before.total, 2);
    ck_assert_str_eq(test->name, "#3: the valve's timeout");
    ck_assert_int_eq(test->steps[0].origin.line, 6);
    ck_assert_uint_eq(test->steps[0].earliest_ns, 750 * MILLISECOND_NS);
    ck_assert_uint_eq(test->steps[0].span_ns, 14 * SECOND_NS);
    ck_assert_str_eq(test->steps[1].refusal, "owned");
    ck_assert_str_eq(test->steps[1].path, "/nets/park.pnml");
    ck_assert_str_eq(test->steps[1].detail, "high");
    scenario_free(&scenario);
    buffer_free(&bytes);
}
END_TEST

START_TEST(a_file_cut_short_is_read_or_refused_by_name)
{
    for (size_t size = 0; size < sizeof sample; size++) {
        struct scenario scenario;
        struct failure failure;
        if (!load(&scenario, (struct ieee1451_bytes){(const uint8_t *)sample, size}, &failure)) {
            ck_assert_ptr_eq(strstr(failure.message, "in/a.test:"), failure.message);
        }
        scenario_free(&scenario);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_mistake_is_named, 0, COUNT_OF(mistakes));
    tcase_add_test(tests, do_cannot_blow_up);
    tcase_add_loop_test(tests, it_is_read_as_editors_save_it, 0, 3);
    tcase_add_test(tests, a_file_cut_short_is_read_or_refused_by_name);
}
