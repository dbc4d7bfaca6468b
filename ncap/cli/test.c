#include "ncap/cli/commands.h"
#include "ncap/scenario/report.h"
#include "ncap/scenario/suite.h"
#include "support/clock.h"
#include "support/files.h"
#include "support/memory.h"
#include "support/text.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const struct {
    const char *option;
    void (*write)(struct buffer *out, const struct test_report *report);
} formats[] = {{"junit", report_junit}, {"html", report_html}};

static const char *name_of(const char *path)
{
    const char *slash = strrchr(path, '/');

    return slash != NULL ? slash + 1 : path;
}

static char *folder_of(const char *path)
{
    const char *name = name_of(path);

    return name == path ? copy_text(".") : copy_bytes(path, (size_t)(name - path));
}

/* Hours of testing must not end in a report that has nowhere to go. */
static bool check_report_path(const char *path, struct failure *failure)
{
    const char *ending = strrchr(path, '.');
    struct stat status;
    int error = lstat(path, &status) == 0 ? 0 : errno;

    if (*name_of(path) == '\0' || (error == 0 && !S_ISREG(status.st_mode))) {
        return fail(failure, "cannot write '%s': a report needs the name of a plain file", path);
    }
    if (error != 0 && error != ENOENT) {
        return fail(failure, "cannot write %s: %s", path, strerror(error));
    }
    if (ending != NULL && strcasecmp(ending, SCENARIO_ENDING) == 0) {
        return fail(failure, "cannot write %s: that is a name for a scenario, not a report", path);
    }
    char *folder = folder_of(path);
    struct buffer trial = {0};
    buffer_printf(&trial, "%s/.%s.trialXXXXXX", folder, name_of(path));
    bool ok = folder_make(folder, failure);
    int descriptor = ok ? mkstemp(trial.data) : -1;
    if (descriptor >= 0) {
        close(descriptor);
        unlink(trial.data);
    } else if (ok) {
        ok = fail(failure, "cannot write %s: %s", path, strerror(errno));
    }
    buffer_free(&trial);
    free(folder);
    return ok;
}

static bool write_reports(const struct cli_call *call, const struct test_report *report,
                          struct failure *failure)
{
    bool ok = true;

    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        const char *path = cli_value(call, formats[i].option);
        if (path == NULL) {
            continue;
        }
        struct file_batch batch = {0};
        struct buffer content = {0};
        char *folder = folder_of(path);
        formats[i].write(&content, report);
        file_batch_add(&batch, name_of(path), buffer_bytes(&content));
        ok = file_batch_write(&batch, folder, failure) && ok;
        file_batch_free(&batch);
        buffer_free(&content);
        free(folder);
    }
    return ok;
}

/* Lists the tests to run, in results that are otherwise empty. */
static bool choose(const struct suite *suite, struct test_report *report, struct failure *failure)
{
    for (size_t i = 0; i < suite->count; i++) {
        const struct scenario *scenario = &suite->files[i].scenario;
        for (size_t j = 0; j < scenario->tests.count; j++) {
            const struct block *test = &scenario->tests.items[j];
            if (report->only != NULL && strstr(test->name, report->only) == NULL) {
                report->left_out++;
                continue;
            }
            report->results =
                reallocate(report->results, report->count + 1, sizeof *report->results);
            report->results[report->count++] =
                (struct test_result){.scenario = scenario, .test = test};
        }
    }
    return report->count > 0 || fail(failure, "no test's title holds \"%s\"", report->only);
}

static bool prepare(const struct cli_call *call, struct suite *suite, struct test_report *report,
                    struct failure *failure)
{
    bool ok = true;

    for (int i = 0; ok && i < call->operand_count; i++) {
        ok = suite_add(suite, call->operands[i], cli_value(call, "setup"), failure);
    }
    ok = ok && choose(suite, report, failure);
    for (size_t i = 0; ok && i < COUNT_OF(formats); i++) {
        const char *path = cli_value(call, formats[i].option);
        ok = path == NULL || check_report_path(path, failure);
    }
    return ok;
}

static void print(struct buffer *text)
{
    fputs(buffer_text(text), stdout);
    fflush(stdout);
    buffer_free(text);
}

static bool run_tests(struct test_report *report, bool real_time, struct failure *failure)
{
    struct buffer text = {0};

    report->start_wall_ns = clock_wall_ns();
    for (size_t i = 0; i < report->count; i++) {
        struct test_result *result = &report->results[i];
        if (i == 0 || result->scenario != result[-1].scenario) {
            text_for_terminal(&text, result->scenario->path, strlen(result->scenario->path));
            buffer_add_byte(&text, '\n');
            print(&text);
        }
        test_run(result, result->scenario, result->test, real_time);
        if (result->interrupted) {
            return fail(failure, "interrupted in \"%s\"; no report is written", result->test->name);
        }
        report_text(&text, result);
        print(&text);
    }
    report_totals(&text, report);
    buffer_add_byte(&text, '\n');
    print(&text);
    return true;
}

static enum exit_status run(const struct cli_call *call)
{
    const char *junit = cli_value(call, "junit");
    const char *html = cli_value(call, "html");
    struct test_report report = {.only = cli_value(call, "only")};
    struct suite suite = {0};
    struct failure failure;

    if (junit != NULL && html != NULL && strcmp(junit, html) == 0) {
        return cli_misuse(call, "--junit and --html need a file each");
    }
    bool done = prepare(call, &suite, &report, &failure) &&
                run_tests(&report, cli_value(call, "real-time") != NULL, &failure) &&
                write_reports(call, &report, &failure);
    size_t failures = report_failures(report.results, report.count);
    for (size_t i = 0; i < report.count; i++) {
        test_result_free(&report.results[i]);
    }
    free(report.results);
    suite_free(&suite);
    if (!done) {
        return cli_failed(&failure);
    }
    return failures > 0 ? EXIT_FAILED : EXIT_DONE;
}

static const struct cli_option options[] = {
    {"setup", 0, "FILE", "read this first, in place of the " SETUP_NAME " beside each scenario"},
    {"real-time", 0, NULL, "use the real clock even if everything is simulated"},
    {"only", 0, "TEXT", "run only the tests whose title holds the text"},
    {"junit", 0, "FILE", "also write the results as JUnit XML"},
    {"html", 0, "FILE", "also write a record to print and sign"},
    {0},
};

const struct cli_command test_command = {
    .name = "test",
    .usage = "FILE|DIR... [OPTION...]",
    .summary = "Run acceptance tests against sites, simulated or real.",
    .details = "A DIR stands for its *" SCENARIO_ENDING " files. A scenario reads like this:\n"
               "\n"
               "  site rig thermostat.xml\n"
               "  test the fan starts when it is warm\n"
               "    set lab/temperature = 31 degC\n"
               "    expect lab/fan == 12 V within 1 s\n"
               "\n"
               "The exit status is 1 if a test fails.\n",
    .options = options,
    .least_operands = 1,
    .most_operands = CLI_ANY,
    .run = run,
};
