#include "support/cli.h"

#include "support/buffer.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

#define COMMAND_COLUMN 10
#define HELP_COLUMN 26

static bool has_failed;

const char *cli_value(const struct cli_call *call, const char *name)
{
    const struct cli_option *options = call->command->options;

    for (size_t i = 0; options != NULL && options[i].name != NULL; i++) {
        if (strcmp(options[i].name, name) == 0) {
            return call->values[i];
        }
    }
    return NULL;
}

enum exit_status cli_misuse(const struct cli_call *call, const char *format, ...)
{
    struct buffer message = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    report("%s", message.data);
    buffer_free(&message);
    fprintf(stderr, "Usage: %s %s %s\n", call->program->name, call->command->name,
            call->command->usage);
    return EXIT_USAGE;
}

enum exit_status cli_failed(const struct failure *failure)
{
    report("%s", failure->message);
    has_failed = true;
    return EXIT_FAILED;
}

static void print_details(const char *details, FILE *out)
{
    const char *last_break = strrchr(details, '\n');

    fprintf(out, "\n%s%s", details, last_break != NULL && last_break[1] == '\0' ? "" : "\n");
}

/* The manual pages and the completion, in packaging/, are made from the layout of this help. */
static void print_program_help(const struct cli_program *program, FILE *out)
{
    fprintf(out, "Usage: %s COMMAND [ARGUMENT...]\n%s\n\nCommands:\n", program->name,
            program->summary);
    for (const struct cli_command *const *command = program->commands; *command; command++) {
        fprintf(out, "  %-*s  %s\n", COMMAND_COLUMN, (*command)->name, (*command)->summary);
    }
    if (program->details != NULL) {
        print_details(program->details, out);
    }
    fprintf(out, "\n'%s COMMAND --help' says more. Exit status: 0 done, 1 failed, 2 usage.\n",
            program->name);
}

static void print_option_help(const struct cli_option *option)
{
    int width = option->letter != 0 ? printf("  -%c, ", option->letter) : printf("      ");

    width += printf("--%s", option->name);
    if (option->argument != NULL) {
        width += printf(" %s", option->argument);
    }
    printf("%*s  %s\n", width < HELP_COLUMN ? HELP_COLUMN - width : 0, "", option->help);
}

static void print_command_help(const struct cli_call *call)
{
    static const struct cli_option help = {"help", 'h', NULL, "show this help"};
    const struct cli_command *command = call->command;

    printf("Usage: %s %s %s\n%s\n\nOptions:\n", call->program->name, command->name, command->usage,
           command->summary);
    for (const struct cli_option *option = command->options; option && option->name; option++) {
        print_option_help(option);
    }
    print_option_help(&help);
    if (command->details != NULL) {
        print_details(command->details, stdout);
    }
}

static bool is_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

/* getopt_long would take the -5 of "write LINK 1 -5" for an option. */
static bool is_option(const char *word)
{
    return word[0] == '-' && word[1] != '\0' && word[1] != '.' && !isdigit((unsigned char)word[1]);
}

/* The option that `word` names, or NULL. *attached is an argument in the same word, or NULL. */
static const struct cli_option *find_option(const struct cli_option *option, const char *word,
                                            const char **attached)
{
    for (; option != NULL && option->name != NULL; option++) {
        if (word[1] == option->letter) {
            *attached = word[2] != '\0' ? word + 2 : NULL;
            return option;
        }
        size_t length = strcspn(word + 2, "=");
        if (word[1] == '-' && length == strlen(option->name) &&
            strncmp(word + 2, option->name, length) == 0) {
            *attached = word[2 + length] == '=' ? word + 3 + length : NULL;
            return option;
        }
    }
    return NULL;
}

/* Takes the option at (*words)[0], and moves on if its argument is the next word. */
static enum exit_status take_option(struct cli_call *call, char ***words)
{
    const char *value = NULL;
    const struct cli_option *option = find_option(call->command->options, **words, &value);

    if (option == NULL) {
        return cli_misuse(call, "unknown option %s", **words);
    }
    if (option->argument == NULL && value != NULL) {
        return cli_misuse(call, "--%s takes no argument", option->name);
    }
    if (option->argument != NULL && value == NULL) {
        value = *++*words;
        if (value == NULL) {
            return cli_misuse(call, "--%s needs %s", option->name, option->argument);
        }
    }
    const char **slot = &call->values[option - call->command->options];
    if (*slot != NULL && value != NULL) {
        return cli_misuse(call, "--%s is given twice", option->name);
    }
    *slot = value != NULL ? value : "";
    return EXIT_DONE;
}

static enum exit_status run_command(struct cli_call *call, char **words)
{
    const struct cli_command *command = call->command;
    bool options_ended = false;

    call->operands = words;
    for (; *words != NULL; words++) {
        if (options_ended || !is_option(*words)) {
            call->operands[call->operand_count++] = *words;
        } else if (strcmp(*words, "--") == 0) {
            options_ended = true;
        } else if (is_help(*words)) {
            print_command_help(call);
            return EXIT_DONE;
        } else if (take_option(call, &words) != EXIT_DONE) {
            return EXIT_USAGE;
        }
    }
    if (call->operand_count < command->least_operands) {
        return cli_misuse(call, "too few arguments");
    }
    if (command->most_operands != CLI_ANY && call->operand_count > command->most_operands) {
        return cli_misuse(call, "unexpected argument '%s'", call->operands[command->most_operands]);
    }
    return command->run(call);
}

static enum exit_status dispatch(const struct cli_program *program, char **words)
{
    if (is_help(words[0])) {
        print_program_help(program, stdout);
        return EXIT_DONE;
    }
    if (strcmp(words[0], "--version") == 0) {
        printf("%s (%s) %s\n", program->name, PACKAGE_NAME, PACKAGE_VERSION);
        return EXIT_DONE;
    }
    for (const struct cli_command *const *command = program->commands; *command; command++) {
        if (strcmp(words[0], (*command)->name) == 0) {
            struct cli_call call = {.program = program, .command = *command};
            return run_command(&call, words + 1);
        }
    }
    report("unknown command '%s'; '%s --help' lists them", words[0], program->name);
    return EXIT_USAGE;
}

int cli_main(const struct cli_program *program, int argc, char **argv)
{
    if (argc < 2) {
        print_program_help(program, stderr);
        return EXIT_USAGE;
    }
    enum exit_status status = dispatch(program, argv + 1);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        report("cannot write the output: %s", strerror(errno));
        return EXIT_FAILED;
    }
    return status == EXIT_DONE && has_failed ? EXIT_FAILED : (int)status;
}
