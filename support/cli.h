/* A program made of subcommands: option parsing, --help and exit statuses. */
#ifndef SUPPORT_CLI_H
#define SUPPORT_CLI_H

#include "support/failure.h"

#include <stddef.h>

enum exit_status {
    EXIT_DONE,
    EXIT_FAILED,
    EXIT_USAGE
};

struct cli_option {
    const char *name;
    char letter;          /* 0 if it has no short form */
    const char *argument; /* its name in the help; NULL for a flag */
    const char *help;
};

#define CLI_MAX_OPTIONS 32
#define CLI_ANY (-1)

struct cli_call;

struct cli_command {
    const char *name;
    const char *usage; /* what follows the name */
    const char *summary;
    const char *details;              /* printed after the options; may be NULL */
    const struct cli_option *options; /* ends with {0}; may be NULL */
    int least_operands;
    int most_operands; /* or CLI_ANY */
    enum exit_status (*run)(const struct cli_call *call);
};

struct cli_program {
    const char *name;
    const char *summary;
    const char *details;
    const struct cli_command *const *commands; /* ends with NULL */
};

struct cli_call {
    const struct cli_program *program;
    const struct cli_command *command;
    char **operands;
    int operand_count;
    const char *values[CLI_MAX_OPTIONS];
};

/* An option's argument, "" for a flag that was given, or NULL. */
const char *cli_value(const struct cli_call *call, const char *name);

/* Reports a mistake in the command line, and returns EXIT_USAGE. */
enum exit_status cli_misuse(const struct cli_call *call, const char *format, ...) PRINTF_LIKE(2, 3);

/* Reports the failure, and returns EXIT_FAILED. The program then fails even if that is dropped. */
enum exit_status cli_failed(const struct failure *failure);

/* Options may stand anywhere. A negative number is an operand. */
int cli_main(const struct cli_program *program, int argc, char **argv);

#endif
