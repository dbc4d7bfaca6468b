#include <lib1451/link.h>

/* Before the Meta-TEDS gives the true latency, allow a few bit times at the slow rate. */
#define UNKNOWN_END_OF_FRAME_NS 1000000

void ieee1451_link_init(struct ieee1451_link *link, const struct ieee1451_link_ops *ops)
{
    *link = (struct ieee1451_link){
        .ops = ops,
        .bit_rate = IEEE1451_SLOW_BIT_RATE,
        .handshake_ns = IEEE1451_DEFAULT_TIMEOUT_NS,
        .end_of_frame_ns = UNKNOWN_END_OF_FRAME_NS,
    };
}

void ieee1451_link_close(struct ieee1451_link *link)
{
    if (link != NULL && link->ops->close != NULL) {
        link->ops->close(link);
    }
}
