#include "teds/inputs/families.h"

#include "teds/dot0/dot0.h"
#include "teds/dot2/dot2.h"
#include "teds/dot4/dot4.h"

/* Of two that are equally sure of a file, the earlier has it. */
const struct family *const families[] = {
    &dot2_family,
    &dot0_family,
    &dot4_family,
    NULL,
};

const struct family *family_named(const char *standard, struct failure *failure)
{
    struct buffer known = {0};

    for (size_t i = 0; families[i] != NULL; i++) {
        if (is_among(standard, families[i]->standards)) {
            buffer_free(&known);
            return families[i];
        }
        buffer_printf(&known, " %s", families[i]->standards);
    }
    failure_set(failure, "unknown standard \"%s\"; allowed:%s", standard, buffer_text(&known));
    buffer_free(&known);
    return NULL;
}
