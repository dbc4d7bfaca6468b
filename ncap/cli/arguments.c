#include "ncap/cli/arguments.h"

#include "ncap/client/endpoint.h"
#include "ncap/link/links.h"
#include "support/clock.h"
#include "teds/quantity/quantity.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>

bool read_whole_number(const char *text, uint64_t most, uint64_t *number)
{
    bool is_hex = text[0] == '0' && tolower((unsigned char)text[1]) == 'x';
    char *end = NULL;

    errno = 0;
    *number = strtoull(text, &end, is_hex ? 16 : 10);
    return isdigit((unsigned char)text[0]) && *end == '\0' && errno == 0 && *number <= most;
}

bool read_link_options(const struct cli_call *call, struct client_options *options)
{
    const char *timeout = cli_value(call, "timeout");
    struct failure failure = {"it must be more than 0"};
    double seconds = 0;

    if (timeout != NULL && (!duration_parse(timeout, &seconds, &failure) || seconds < 1e-9)) {
        cli_misuse(call, "--timeout: %s", failure.message);
        return false;
    }
    *options = (struct client_options){cli_value(call, "trace"), seconds_to_ns(seconds)};
    return true;
}

bool check_wired_links(const struct cli_call *call)
{
    struct failure failure;

    for (int i = 0; i < call->operand_count; i++) {
        if (!link_check(call->operands[i], NULL, &failure)) {
            cli_misuse(call, "%s", failure.message);
            return false;
        }
    }
    return true;
}

bool check_url(const struct cli_call *call, const char *url)
{
    struct endpoint endpoint;
    struct failure failure;

    if (!endpoint_init(&endpoint, url, NULL, NULL, &failure)) {
        cli_misuse(call, "%s", failure.message);
        return false;
    }
    endpoint_free(&endpoint);
    return true;
}
