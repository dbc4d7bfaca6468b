#include "ncap/explain/priority.h"

#include "support/memory.h"

#include <string.h>

static const char *const priorities[] = {"low", "normal", "high", "safety"};

const char *priority_name(enum ieee1451_priority priority)
{
    return priorities[priority];
}

bool priority_parse(const char *word, enum ieee1451_priority *priority)
{
    for (size_t i = 0; i < COUNT_OF(priorities); i++) {
        if (strcmp(word, priorities[i]) == 0) {
            *priority = (enum ieee1451_priority)i;
            return true;
        }
    }
    return false;
}
