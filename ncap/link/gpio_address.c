#include "ncap/link/gpio_address.h"

#include "support/buffer.h"
#include "support/memory.h"

#include <lib1451/adapters.h>

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* NINT and NSDET, the last two, may be left out. */
#define REQUIRED_LINES 6

static const char *const keys[IEEE1451_LINE_COUNT] = {"dclk",  "din",  "dout", "nioe",
                                                      "ntrig", "nack", "nint", "nsdet"};

static bool read_pair(char *pair, const char **lines, struct failure *failure)
{
    const char *key = strsep(&pair, "=");

    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (strcasecmp(key, keys[i]) != 0) {
            continue;
        }
        if (lines[i] != NULL || pair == NULL || pair[0] == '\0') {
            return fail(failure, "give %s once, with a line's number or name", keys[i]);
        }
        lines[i] = pair;
        return true;
    }
    return fail(failure, "'%s' is none of dclk, din, dout, nioe, ntrig, nack, nint and nsdet", key);
}

/* Cuts `query` up, and points into it. */
static bool read_lines(char *query, const char **lines, struct failure *failure)
{
    while (query != NULL) {
        if (!read_pair(strsep(&query, "&"), lines, failure)) {
            return false;
        }
    }
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (lines[i] != NULL && strcmp(lines[i], "none") == 0) {
            lines[i] = NULL;
        }
        if (lines[i] == NULL && i < REQUIRED_LINES) {
            return fail(failure, "%s=LINE is missing; in a shell, quote the link for its &",
                        keys[i]);
        }
    }
    return true;
}

bool gpio_address_check(const char *operand, struct failure *failure)
{
    const char *lines[IEEE1451_LINE_COUNT] = {NULL};
    char *chip = copy_text(operand);
    char *query = chip;

    strsep(&query, "?");
    bool is_right = read_lines(query, lines, failure);
    if (!is_right) {
        failure_prefix(failure, "gpio:%s", operand);
    }
    free(chip);
    return is_right;
}

struct ieee1451_master *gpio_address_open(const char *operand, struct failure *failure)
{
    const char *lines[IEEE1451_LINE_COUNT] = {NULL};
    struct ieee1451_master *master = NULL;
    struct buffer path = {0};
    char *chip = copy_text(operand);
    char *query = chip;

    strsep(&query, "?");
    if (strchr(chip, '/') == NULL) {
        buffer_add_text(&path,
                        chip[strspn(chip, "0123456789")] == '\0' ? "/dev/gpiochip" : "/dev/");
    }
    buffer_add_text(&path, chip[0] != '\0' ? chip : "0");
    if (read_lines(query, lines, failure)) {
        master = ieee1451_gpio_open(path.data, lines);
        failure_set(failure, "%s", strerror(errno));
    }
    if (master == NULL) {
        failure_prefix(failure, "gpio:%s", operand);
    }
    buffer_free(&path);
    free(chip);
    return master;
}
