#ifndef NCAP_CLI_COMMANDS_H
#define NCAP_CLI_COMMANDS_H

#include "support/cli.h"

extern const struct cli_command serve_command;
extern const struct cli_command info_command;
extern const struct cli_command read_command;
extern const struct cli_command write_command;
extern const struct cli_command watch_command;
extern const struct cli_command alarms_command;
extern const struct cli_command log_command;
extern const struct cli_command teds_command;
extern const struct cli_command raw_command;
extern const struct cli_command net_command;
extern const struct cli_command check_command;
extern const struct cli_command test_command;
extern const struct cli_command scan_command;
extern const struct cli_command modbus_map_command;

#endif
