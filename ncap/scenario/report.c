/* The report as text, and what all the reports share. */
#include "ncap/scenario/report.h"

#include "support/clock.h"
#include "support/text.h"

#include <string.h>

size_t report_failures(const struct test_result *results, size_t count)
{
    size_t failures = 0;

    for (size_t i = 0; i < count; i++) {
        failures += !results[i].passed;
    }
    return failures;
}

size_t report_group(const struct test_report *report, size_t first)
{
    size_t end = first;

    while (end < report->count &&
           report->results[end].scenario == report->results[first].scenario) {
        end++;
    }
    return end - first;
}

const char *report_clock(const struct test_result *result)
{
    return result->is_virtual ? "virtual" : "real";
}

void report_seconds(struct buffer *out, uint64_t time_ns)
{
    buffer_printf(out, "%.3f", (double)time_ns / (double)SECOND_NS);
}

/* U+FFFE and U+FFFF are valid UTF-8, but no XML parser takes them. */
static bool is_noncharacter(const char *text)
{
    return strncmp(text, "\xEF\xBF\xBE", 3) == 0 || strncmp(text, "\xEF\xBF\xBF", 3) == 0;
}

static void add_markup_line(struct buffer *out, const char *text, size_t size)
{
    struct buffer visible = {0};

    text_for_terminal(&visible, text, size);
    for (const char *at = buffer_text(&visible); *at != '\0'; at++) {
        if (is_noncharacter(at)) {
            buffer_add_text(out, "&#xFFFD;");
            at += 2;
        } else if (strchr("&<>\"'", *at) != NULL) {
            buffer_printf(out, "&#%d;", *at);
        } else {
            buffer_add_byte(out, *at);
        }
    }
    buffer_free(&visible);
}

void report_markup(struct buffer *out, const char *text)
{
    while (*text != '\0') {
        size_t length = strcspn(text, "\n");
        add_markup_line(out, text, length);
        text += length;
        if (*text == '\n') {
            buffer_add_byte(out, *text++);
        }
    }
}

void report_text(struct buffer *out, const struct test_result *result)
{
    buffer_add_text(out, result->passed ? "  pass  " : "  FAIL  ");
    text_for_terminal(out, result->test->name, strlen(result->test->name));
    if (result->started) {
        buffer_add_text(out, "  (");
        report_seconds(out, result->length_ns);
        buffer_printf(out, " s, %s clock)", report_clock(result));
    }
    buffer_add_byte(out, '\n');
    for (const char *line = buffer_text(&result->details); *line != '\0';) {
        size_t length = strcspn(line, "\n");
        buffer_add_text(out, "        ");
        text_for_terminal(out, line, length);
        buffer_add_byte(out, '\n');
        line += length + (line[length] == '\n');
    }
}

void report_totals(struct buffer *out, const struct test_report *report)
{
    size_t failures = report_failures(report->results, report->count);

    buffer_printf(out, "%zu passed, %zu failed", report->count - failures, failures);
}
