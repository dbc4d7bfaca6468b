#include "tests/unit/harness.h"

#include "support/memory.h"
#include "support/text.h"

static const struct {
    void (*escape)(struct buffer *out, const void *text, size_t size);
    const char *text;
    const char *expected;
} cases[] = {
    {text_as_utf8, "20 °C 😀", "20 °C 😀"},
    {text_as_utf8, "20 \xB0", "20 °"},
    {text_as_utf8, "\xC0\xAF", "À¯"},
    {text_as_utf8, "\xE2\xA2", "â¢"},
    {text_for_terminal, "\x1B[2J\n\x9B", "\\x1b[2J\\x0a\\x9b"},
    {text_for_terminal, "a\xE2\x80\xA8", "a\\u2028"},
    {text_for_json, "a\"b\\\n", "\"a\\\"b\\\\\\u000a\""},
    {text_for_csv, "plain", "plain"},
    {text_for_csv, "=SUM(1,\"2\")", "\"'=SUM(1,\"\"2\"\")\""},
};

START_TEST(text_stays_text)
{
    struct buffer out = {0};

    cases[_i].escape(&out, cases[_i].text, strlen(cases[_i].text));
    ck_assert_str_eq(buffer_text(&out), cases[_i].expected);
    buffer_free(&out);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, text_stays_text, 0, COUNT_OF(cases));
}
