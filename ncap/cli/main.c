#include "ncap/cli/commands.h"

static const struct cli_command *const commands[] = {
    &serve_command,  &info_command, &read_command,       &write_command, &watch_command,
    &alarms_command, &log_command,  &teds_command,       &raw_command,   &check_command,
    &test_command,   &scan_command, &modbus_map_command, &net_command,   NULL,
};

static const struct cli_program program = {
    .name = "ncap",
    .summary = "Talk to IEEE 1451.2 STIMs, and put their channels on the network.",
    .details = "Links:\n"
               "  sim:FILE.xml  a simulated STIM, from its description\n"
               "  pins:PATH     a STIM's pins on a Unix socket\n"
               "  ftdi:[SERIAL][/B][?nsdet=unwired]\n"
               "                an FTDI adapter; `ncap scan` lists them\n"
               "  gpio:CHIP?dclk=11&din=10&dout=9&nioe=8&ntrig=25&nack=24&nint=23&nsdet=22\n"
               "                Linux GPIO lines, by number or name\n"
               "  http[s]://HOST:PORT[/STIM]\n"
               "                a STIM of a running `ncap serve`, by number or name\n"
               "\n"
               "A channel is its number, or its name.\n",
    .commands = commands,
};

int main(int argc, char **argv)
{
    return cli_main(&program, argc, argv);
}
