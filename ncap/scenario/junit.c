/* The report as JUnit XML: a suite for each scenario. Its times are what the run really took. */
#include "ncap/scenario/report.h"

#include "support/clock.h"

#include <string.h>

static void add_attribute(struct buffer *out, const char *name, const char *text)
{
    buffer_printf(out, " %s=\"", name);
    report_markup(out, text);
    buffer_add_byte(out, '"');
}

static void add_time(struct buffer *out, const struct test_result *results, size_t count)
{
    uint64_t real_ns = 0;

    for (size_t i = 0; i < count; i++) {
        real_ns += results[i].real_ns;
    }
    buffer_add_text(out, " time=\"");
    report_seconds(out, real_ns);
    buffer_add_byte(out, '"');
}

static void add_counts(struct buffer *out, const struct test_result *results, size_t count)
{
    buffer_printf(out, " tests=\"%zu\" failures=\"%zu\" errors=\"0\"", count,
                  report_failures(results, count));
    add_time(out, results, count);
}

static void add_case(struct buffer *out, const struct test_result *result)
{
    buffer_add_text(out, "    <testcase");
    add_attribute(out, "name", result->test->name);
    add_attribute(out, "classname", result->scenario->path);
    add_time(out, result, 1);
    if (result->passed) {
        buffer_add_text(out, "/>\n");
        return;
    }
    buffer_add_text(out, ">\n      <failure type=\"failure\"");
    add_attribute(out, "message", result->failure.message);
    buffer_add_byte(out, '>');
    report_markup(out, buffer_text(&result->details));
    buffer_add_text(out, "</failure>\n    </testcase>\n");
}

void report_junit(struct buffer *out, const struct test_report *report)
{
    struct buffer date = {0};

    /* The usual schemas take neither a fraction nor a zone. */
    clock_format(&date, report->start_wall_ns);
    buffer_truncate(&date, strcspn(date.data, "."));
    buffer_add_text(out,
                    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"ncap test\"");
    add_counts(out, report->results, report->count);
    buffer_add_text(out, ">\n");
    for (size_t first = 0; first < report->count; first += report_group(report, first)) {
        const struct test_result *results = &report->results[first];
        size_t count = report_group(report, first);

        buffer_add_text(out, "  <testsuite");
        add_attribute(out, "name", results->scenario->path);
        add_counts(out, results, count);
        add_attribute(out, "timestamp", date.data);
        buffer_add_text(out, ">\n");
        for (size_t i = 0; i < count; i++) {
            add_case(out, &results[i]);
        }
        buffer_add_text(out, "  </testsuite>\n");
    }
    buffer_add_text(out, "</testsuites>\n");
    buffer_free(&date);
}
