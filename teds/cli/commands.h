#ifndef TEDS_CLI_COMMANDS_H
#define TEDS_CLI_COMMANDS_H

#include "support/cli.h"
#include "teds/inputs/inputs.h"

#define RAW_HELP "give the codes of 1451.4 as they are stored"
#define CONTAINER_HELP "read dumps as this 1451.4 container, such as stream or ds2431"
#define STANDARD_HELP "read as this standard, whatever the content suggests"

extern const struct cli_command build_command;
extern const struct cli_command show_command;
extern const struct cli_command check_command;
extern const struct cli_command diff_command;

#endif
