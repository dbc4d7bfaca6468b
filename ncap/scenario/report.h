/* The results of a run: as text, as JUnit XML, and as a record to print and sign. */
#ifndef NCAP_SCENARIO_REPORT_H
#define NCAP_SCENARIO_REPORT_H

#include "ncap/scenario/result.h"

struct test_report {
    struct test_result *results; /* those of one scenario are together */
    size_t count;
    int64_t start_wall_ns;
    const char *only; /* the text that titles were chosen by, or NULL */
    size_t left_out;  /* tests that it left out */
};

size_t report_failures(const struct test_result *results, size_t count);

/* How many results, from `first` on, are of the same scenario. */
size_t report_group(const struct test_report *report, size_t first);

/* "virtual" or "real". */
const char *report_clock(const struct test_result *result);

/* "1.250", in seconds. */
void report_seconds(struct buffer *out, uint64_t time_ns);

/* Text that stays text in XML and HTML, in an element or an attribute. */
void report_markup(struct buffer *out, const char *text);

/* One test, for a terminal. */
void report_text(struct buffer *out, const struct test_result *result);

/* "3 passed, 1 failed" */
void report_totals(struct buffer *out, const struct test_report *report);

void report_junit(struct buffer *out, const struct test_report *report);
void report_html(struct buffer *out, const struct test_report *report);

#endif
