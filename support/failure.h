/* Errors and warnings in words. */
#ifndef SUPPORT_FAILURE_H
#define SUPPORT_FAILURE_H

#include <stdbool.h>

#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))

struct failure {
    char message[1024];
};

void failure_set(struct failure *failure, const char *format, ...) PRINTF_LIKE(2, 3);

/* Sets the message and is false, so that `return fail(failure, ...)` reads well. */
#define fail(...) (failure_set(__VA_ARGS__), false)

/* Puts a place before the message: "PLACE: message". */
void failure_prefix(struct failure *failure, const char *format, ...) PRINTF_LIKE(2, 3);

/* Prints "PROGRAM: message" on stderr, safe for a terminal. */
void report(const char *format, ...) PRINTF_LIKE(1, 2);

/* The same for what is routine, such as a connection or a write, unless that is switched off. */
void report_routine(const char *format, ...) PRINTF_LIKE(1, 2);
void report_routine_matters(bool wanted);

#endif
