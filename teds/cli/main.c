#include "teds/cli/commands.h"

int main(int argc, char **argv)
{
    static const struct cli_command *const commands[] = {&build_command, &show_command,
                                                         &check_command, &diff_command, NULL};
    static const struct cli_program program = {
        .name = "teds",
        .summary = "Build, show, check and compare IEEE 1451 transducer electronic data sheets.",
        .commands = commands,
    };

    return cli_main(&program, argc, argv);
}
