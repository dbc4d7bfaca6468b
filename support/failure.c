#include "support/failure.h"

#include "support/buffer.h"
#include "support/text.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

void failure_set(struct failure *failure, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(failure->message, sizeof failure->message, format, arguments);
    va_end(arguments);
}

void failure_prefix(struct failure *failure, const char *format, ...)
{
    struct buffer whole = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_vprintf(&whole, format, arguments);
    va_end(arguments);
    buffer_printf(&whole, ": %s", failure->message);
    failure_set(failure, "%s", whole.data);
    buffer_free(&whole);
}

static PRINTF_LIKE(1, 0) void report_line(const char *format, va_list arguments)
{
    struct buffer message = {0};
    struct buffer line = {0};

    buffer_vprintf(&message, format, arguments);
    text_for_terminal(&line, message.data, message.size);
    fprintf(stderr, "%s: %s\n", program_invocation_short_name, buffer_text(&line));
    buffer_free(&line);
    buffer_free(&message);
}

void report(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    report_line(format, arguments);
    va_end(arguments);
}

static bool wants_routine = true;

void report_routine(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    if (wants_routine) {
        report_line(format, arguments);
    }
    va_end(arguments);
}

void report_routine_matters(bool wanted)
{
    wants_routine = wanted;
}
