/* The report as one page to print and sign. It has no script, and loads nothing. */
#include "ncap/scenario/report.h"

#include "support/clock.h"

#include <string.h>

static const char head[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
    "style-src 'unsafe-inline'\">\n"
    "<title>Test record</title>\n<style>\n"
    "body { font: 10.5pt/1.4 system-ui, sans-serif; max-width: 60em; margin: 2em auto;"
    " padding: 0 1em; color: #000; background: #fff; overflow-wrap: anywhere }\n"
    "h2 { margin-top: 1.8em; border-bottom: 2px solid }\n"
    "h2, h3 { break-after: avoid }\n"
    "table { width: 100%; border-collapse: collapse; table-layout: fixed }\n"
    "th, td { padding: .2em .5em; text-align: left; vertical-align: top;"
    " border-bottom: 1px solid #ccc }\n"
    "tr, pre, .signatures { break-inside: avoid }\n"
    "code, pre { font: 9pt/1.5 ui-monospace, monospace; white-space: pre-wrap }\n"
    "pre { padding: .6em; border: 2px solid #a00 }\n"
    ".facts th { width: 8em }\n"
    ".narrow { width: 5.5em }\n"
    ".time { text-align: right; font-variant-numeric: tabular-nums }\n"
    ".failed { color: #a00; font-weight: bold }\n"
    ".skipped, small { color: #555 }\n"
    ".signatures tbody > tr > * { height: 3em; vertical-align: bottom; border-color: #000 }\n"
    "@page { margin: 18mm }\n"
    "@media print { body { max-width: none; margin: 0; padding: 0 } }\n"
    "</style>\n</head>\n<body>\n<h1>Test record</h1>\n";

static const char foot[] =
    "<section class=\"signatures\">\n<h2>Signatures</h2>\n<table>\n"
    "<thead><tr><td></td><th>Name</th><th>Date</th><th>Signature</th></tr></thead>\n<tbody>\n"
    "<tr><th>Tested by</th><td></td><td></td><td></td></tr>\n"
    "<tr><th>Witnessed by</th><td></td><td></td><td></td></tr>\n"
    "<tr><th>Accepted by</th><td></td><td></td><td></td></tr>\n"
    "</tbody>\n</table>\n</section>\n</body>\n</html>\n";

static void add_element(struct buffer *out, const char *name, const char *text)
{
    buffer_printf(out, "<%s>", name);
    report_markup(out, text);
    buffer_printf(out, "</%s>", name);
}

static void add_fact(struct buffer *out, const char *name, const char *text)
{
    buffer_printf(out, "<tr><th>%s</th>", name);
    add_element(out, "td", text);
    buffer_add_text(out, "</tr>\n");
}

static const char *clocks_of(const struct test_report *report)
{
    bool any_virtual = false;
    bool any_real = false;

    for (size_t i = 0; i < report->count; i++) {
        const struct test_result *result = &report->results[i];
        any_virtual |= result->started && result->is_virtual;
        any_real |= result->started && !result->is_virtual;
    }
    if (any_virtual) {
        return any_real ? "virtual for some tests, real for others"
                        : "virtual: all equipment was simulated";
    }
    return any_real ? "real" : "none: no site started";
}

static void add_summary(struct buffer *out, const struct test_report *report)
{
    struct buffer text = {0};

    buffer_add_text(out, "<table class=\"facts\">\n");
    report_totals(&text, report);
    add_fact(out, "Result", text.data);
    buffer_truncate(&text, 0);
    clock_format(&text, report->start_wall_ns);
    text.data[strcspn(text.data, "T")] = ' ';
    buffer_truncate(&text, strcspn(text.data, "."));
    buffer_add_text(&text, " UTC");
    add_fact(out, "Date", text.data);
    add_fact(out, "Clock", clocks_of(report));
    add_fact(out, "Program", "ncap (" PACKAGE_NAME ") " PACKAGE_VERSION);
    if (report->left_out > 0) {
        buffer_truncate(&text, 0);
        buffer_printf(&text, "%zu whose title does not hold \"%s\"", report->left_out,
                      report->only);
        add_fact(out, "Tests left out", text.data);
    }
    buffer_add_text(out, "</table>\n");
    buffer_free(&text);
}

static void add_scenario(struct buffer *out, const struct scenario *scenario)
{
    add_element(out, "h2", scenario->path);
    buffer_add_text(out, "\n<table class=\"facts\">\n");
    for (size_t i = 0; i < scenario->site_count; i++) {
        struct buffer text = {0};
        buffer_printf(&text, "%s: %s", scenario->sites[i].name, scenario->sites[i].path);
        add_fact(out, "Site", text.data);
        buffer_free(&text);
    }
    for (size_t i = 0; i < scenario->constant_count; i++) {
        const struct constant *constant = &scenario->constants[i];
        struct buffer text = {0};
        buffer_printf(&text, "%s = ", constant->name);
        scenario_format(&text, &constant->operand, constant->is_hex);
        add_fact(out, "Constant", text.data);
        buffer_free(&text);
    }
    buffer_add_text(out, "</table>\n");
}

static void add_step(struct buffer *out, const struct step_result *result)
{
    static const char *const verdicts[][2] = {
        [VERDICT_NOT_RUN] = {"skipped", "not run"},
        [VERDICT_UNFINISHED] = {"skipped", "cut short"},
        [VERDICT_PASSED] = {"passed", "ok"},
        [VERDICT_FAILED] = {"failed", "FAILED"},
    };
    const char *const *verdict = verdicts[result->verdict];

    buffer_printf(out, "<tr class=\"%s\"><td class=\"time\">", verdict[0]);
    if (result->verdict != VERDICT_NOT_RUN) {
        report_seconds(out, result->time_ns);
    }
    buffer_add_text(out, "</td><td>");
    for (const struct step_result *caller = result->caller; caller; caller = caller->caller) {
        buffer_add_text(out, "&emsp;");
    }
    add_element(out, "code", result->step->text);
    buffer_add_text(out, "</td>");
    add_element(out, "td", buffer_text(&result->seen));
    buffer_printf(out, "<td>%s</td></tr>\n", verdict[1]);
}

static void add_test(struct buffer *out, const struct test_result *result)
{
    buffer_add_text(out, result->passed ? "<h3>Passed: " : "<h3 class=\"failed\">FAILED: ");
    report_markup(out, result->test->name);
    if (result->started) {
        buffer_printf(out, " <small>(%s clock)</small>", report_clock(result));
    }
    buffer_add_text(out, "</h3>\n<table>\n<thead><tr><th class=\"narrow time\">Time, s</th>"
                         "<th>Step</th><th>Seen</th><th class=\"narrow\">Result</th></tr></thead>\n"
                         "<tbody>\n");
    for (size_t i = 0; i < result->step_count; i++) {
        add_step(out, &result->steps[i]);
    }
    buffer_add_text(out, "</tbody>\n</table>\n");
    if (!result->passed) {
        add_element(out, "pre", buffer_text(&result->details));
        buffer_add_byte(out, '\n');
    }
}

void report_html(struct buffer *out, const struct test_report *report)
{
    buffer_add_text(out, head);
    add_summary(out, report);
    for (size_t i = 0; i < report->count; i++) {
        const struct test_result *result = &report->results[i];
        if (i == 0 || result->scenario != result[-1].scenario) {
            add_scenario(out, result->scenario);
        }
        add_test(out, result);
    }
    buffer_add_text(out, foot);
}
