#include "ncap/history/identity.h"

bool database_is_new(const struct database_identity *found)
{
    return found->application == 0 && found->version == 0 && found->tables == 0;
}

bool database_is(const struct database_identity *found, const struct database_kind *kind,
                 const char *path, struct failure *failure)
{
    if (found->application != kind->application) {
        return fail(failure, "%s is another program's database", path);
    }
    return found->version == kind->version ||
           fail(failure, "%s is %s of version %lld; this release reads version %d", path,
                kind->name, (long long)found->version, kind->version);
}
