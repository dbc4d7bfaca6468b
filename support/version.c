#include "support/version.h"

#include <stdio.h>
#include <string.h>

bool version_check(const char *what, const char *found, int known, struct failure *failure)
{
    char text[sizeof "-2147483648"];

    snprintf(text, sizeof text, "%d", known);
    if (found[0] == '\0') {
        return fail(failure, "this %s names no version; this release reads version %d", what,
                    known);
    }
    return strcmp(found, text) == 0 ||
           fail(failure, "this %s is of version %.20s; this release reads version %d", what, found,
                known);
}
