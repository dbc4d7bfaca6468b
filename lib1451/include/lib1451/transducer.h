/*
 * The block that stands for one link. While a STIM is there it owns a parameter for each channel,
 * built from the TEDS. When the STIM goes they go too, and the block's cookie changes.
 *
 * On a channel's parameter, UpdateAndRead() triggers and reads a sensor, and
 * WriteAndUpdate(numbers) writes and triggers an actuator. Both give the sample.
 *
 * It also owns a vector parameter or a component group for each group of channels, a file for each
 * TEDS ("teds:meta", "teds:calibration-1") and an action for each command ("action:reset").
 *
 * On the block:
 *   GetIOStatus(channel)               gives the standard and the auxiliary status
 *   IORead(address, channel, size)     gives octets; needs that much scratch
 *   IOWrite(address, channel, octets)
 *   ReadTEDS(address, channel)         gives octets, as read when the STIM was found
 *   RefreshTEDS(address, channel)      finds the STIM anew if that TEDS differs; needs scratch
 *   WriteTEDS(address, channel, octets)  reads it back, then finds the STIM anew; needs scratch
 *
 * While 256 calls or more are waiting, a client may get IEEE1451_ERROR_BUSY. A block never does.
 */
#ifndef LIB1451_TRANSDUCER_H
#define LIB1451_TRANSDUCER_H

#include <lib1451/components.h>

IEEE1451_BEGIN_DECLS

/* A stretch of work on the wire. A block has at most one under way. */
struct ieee1451_job {
    void (*work)(struct ieee1451_job *job);   /* blocks; may run on any thread */
    void (*finish)(struct ieee1451_job *job); /* afterwards, on the objects' thread */
    IEEE1451_RESERVED(2)
};

struct ieee1451_executor {
    void (*start)(struct ieee1451_executor *executor, struct ieee1451_job *job);
    IEEE1451_RESERVED(2)
};

/*
 * Asked on the objects' thread about each STIM whose TEDS have been read. One that it turns away
 * gets no objects: it counts as absent, with the text that it leaves in `why` as the fault's
 * detail. To give it state, make it the first member of your own struct.
 */
struct ieee1451_gate {
    bool (*admits)(struct ieee1451_gate *gate, const struct ieee1451_driver *driver,
                   char why[IEEE1451_DETAIL_SIZE]);
    IEEE1451_RESERVED(2)
};

struct ieee1451_transducer_options {
    struct ieee1451_link *link;
    struct ieee1451_memory *memory;     /* the block's alone: it is cleared for each new STIM */
    struct ieee1451_executor *executor; /* NULL: jobs run at once, and Perform blocks */
    struct ieee1451_gate *gate;         /* NULL takes any STIM */
    struct ieee1451_driver_options driver;
    bool heed_requests; /* on NINT, set the masks to what is worth hearing, and read the status */
    IEEE1451_RESERVED(4)
};

/* As last read, after a service request. */
struct ieee1451_status_pair {
    uint16_t standard;
    uint16_t auxiliary;
};

struct ieee1451_channel_parameter {
    struct ieee1451_parameter parameter;
    uint64_t period_ns; /* at which it is being sampled, or 0 */
    uint64_t missed;    /* samples that were due and not taken, because the link was too slow */
    struct ieee1451_status_pair status;
    bool failing; /* its last trigger, or that of a calibration's input, got no acknowledge */

    /* The library's. */
    uint64_t due_ns;
    IEEE1451_RESERVED(4)
};

struct ieee1451_transducer {
    struct ieee1451_block block;
    struct ieee1451_transducer_options options;
    bool attached;
    bool tried;                    /* it has looked for a STIM at least once */
    struct ieee1451_fault fault;   /* why no STIM is attached, or why sampling last failed */
    struct ieee1451_driver driver; /* while attached, its TEDS and channels may be read */
    struct ieee1451_channel_parameter *parameters; /* channel 1 first */
    struct ieee1451_status_pair status;            /* of channel 0 */

    /* The library's. */
    struct ieee1451_transducer_parts *parts;
    struct ieee1451_job job;
    struct ieee1451_call *call;
    struct ieee1451_call *first_waiting;
    struct ieee1451_call *last_waiting;
    size_t waiting;
    struct ieee1451_scan scan;
    struct ieee1451_sample applied;
    uint8_t *due_channels;
    size_t round_limit;
    uint64_t scan_start_ns;
    uint64_t scan_wire_ns;
    uint64_t next_look_ns;
    uint64_t next_sample_ns;
    enum ieee1451_error outcome;
    enum ieee1451_error announced;
    uint8_t task;
    uint8_t last_task;
    IEEE1451_RESERVED(16)
};

extern const struct ieee1451_class ieee1451_transducer_class;
extern const struct ieee1451_class ieee1451_channel_parameter_class;

/* Registers the block as link `number`, active. ieee1451_ncap_process() then looks for a STIM. */
void ieee1451_transducer_init(struct ieee1451_transducer *transducer, struct ieee1451_ncap *ncap,
                              const char *name, unsigned number,
                              const struct ieee1451_transducer_options *options);

IEEE1451_END_DECLS

#endif
