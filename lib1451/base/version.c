#include <lib1451/base.h>

uint32_t ieee1451_version(void)
{
    return IEEE1451_VERSION;
}
