/*
 * The NCAP's side of one STIM: it learns the STIM from its TEDS, keeps the times they ask for, and
 * turns data into physical values. Every call blocks until the link is done. It needs no OS.
 *
 * Only a write triggers an actuator, and nothing is ever tried twice.
 */
#ifndef LIB1451_DRIVER_H
#define LIB1451_DRIVER_H

#include <lib1451/correction.h>
#include <lib1451/link.h>

IEEE1451_BEGIN_DECLS

/* From best to worst. */
enum ieee1451_quality {
    IEEE1451_QUALITY_GOOD,
    IEEE1451_QUALITY_OUT_OF_RANGE, /* beyond the channel's limits, or its calibration's */
    IEEE1451_QUALITY_UNCERTAIN,    /* corrected with an actuator's value that was only read back */
    IEEE1451_QUALITY_BAD           /* not a finite number */
};

/* "good", "out_of_range", "uncertain" or "bad", which is also what an unknown value gives. */
const char *ieee1451_quality_name(enum ieee1451_quality quality);

struct ieee1451_sample {
    const double *values; /* SI */
    size_t count;         /* more than 1 for a series, and 0 for an event */
    const uint8_t *raw;   /* the same values as they crossed the wire; NULL if they never did */
    int64_t time_ns;      /* of the trigger's acknowledge, by the link host's clock */
    uint64_t sequence;    /* counts a channel's samples from 1 */
    enum ieee1451_quality quality;
    uint8_t channel;
    IEEE1451_RESERVED(2)
};

/* A TEDS as the STIM gave it. */
struct ieee1451_driver_teds {
    const struct ieee1451_driver_teds *next;
    struct ieee1451_bytes bytes; /* empty if it is absent, or its length was refused */
    enum ieee1451_error error;
    uint32_t found;    /* for a wrong length or checksum: what the TEDS says */
    uint32_t expected; /* the most that the length can be, or the computed checksum */
    uint8_t address;
    uint8_t channel;
    bool writable;
    IEEE1451_RESERVED(2)
};

enum ieee1451_fault_place {
    IEEE1451_FAULT_ELSEWHERE,
    IEEE1451_FAULT_IN_SENSING, /* see `link` */
    IEEE1451_FAULT_IN_STEP,    /* see `step` and `link` */
    IEEE1451_FAULT_IN_TEDS     /* see `teds` */
};

#define IEEE1451_DETAIL_SIZE 256

/* Why a call failed. It may be copied and kept, but follow none of its pointers. */
struct ieee1451_fault {
    enum ieee1451_error error;
    enum ieee1451_fault_place place;
    bool uncertain; /* the write may have taken effect */
    struct ieee1451_step step;
    struct ieee1451_link_fault link;
    struct ieee1451_driver_teds teds;
    char detail[IEEE1451_DETAIL_SIZE]; /* more words, or "" */
    IEEE1451_RESERVED(4)
};

/* Unchanging once the driver is open. */
struct ieee1451_channel {
    uint8_t number;
    struct ieee1451_teds2_channel teds;
    struct ieee1451_teds2_identity identity; /* the first language; its description is the name */
    struct ieee1451_teds2_calibration calibration; /* zeros if there is none */
    bool corrected;                                /* the NCAP applies the calibration */
    size_t value_count;
    const struct ieee1451_driver_teds *flaw; /* the TEDS that makes it unusable, or NULL */
    IEEE1451_RESERVED(8)
};

bool ieee1451_channel_is_readable(const struct ieee1451_channel *channel);
bool ieee1451_channel_is_writable(const struct ieee1451_channel *channel);

/* Whether the value is within the TEDS's limits and, where no calibration stands between, has a
 * code. */
bool ieee1451_channel_takes(const struct ieee1451_channel *channel, double value);

/*
 * Whether it may be sampled unasked. An event sensor holds the link while it waits, a general
 * transducer may act, and a channel with a flaw fails.
 */
bool ieee1451_channel_is_plain_sensor(const struct ieee1451_channel *channel);

struct ieee1451_driver_options {
    uint64_t timeout_ns; /* the least time allowed for any acknowledge; 0 for the default */
    size_t batch;        /* room for this many samples in a scan; always at least one round */
    IEEE1451_RESERVED(4)
};

struct ieee1451_driver {
    struct ieee1451_link *link;
    struct ieee1451_teds2_meta meta;
    struct ieee1451_teds2_identity identity; /* the first language; zeros if there is none */
    struct ieee1451_channel *channels;       /* channel 1 first */
    const struct ieee1451_driver_teds *teds; /* all that it has or has room for, damaged too */
    struct ieee1451_fault fault;             /* of the last call that failed */
    uint64_t timeout_ns;

    /* The library's. */
    struct ieee1451_driver_work *work;
    IEEE1451_RESERVED(8)
};

/*
 * Reads every TEDS into `memory`. It fails for a damaged Meta or Channel TEDS. A damaged
 * calibration only makes its channel unusable, so that a good one can still be written.
 * `options` may be NULL. There is nothing to close.
 */
enum ieee1451_error ieee1451_driver_open(struct ieee1451_driver *driver, struct ieee1451_link *link,
                                         struct ieee1451_memory *memory,
                                         const struct ieee1451_driver_options *options);

/* NULL if there is none. */
const struct ieee1451_channel *ieee1451_driver_channel(const struct ieee1451_driver *driver,
                                                       unsigned number);
const struct ieee1451_driver_teds *ieee1451_driver_find_teds(const struct ieee1451_driver *driver,
                                                             uint8_t address, uint8_t channel);

/* The samples that the calls below give are good until the driver's next call. */

/* Triggers and reads a sensor, and any other that its calibration needs. */
enum ieee1451_error ieee1451_driver_read(struct ieee1451_driver *driver, uint8_t channel,
                                         struct ieee1451_sample *sample);

/* Several sensors, several times, in one batch. */
struct ieee1451_scan {
    const uint8_t *channels;
    size_t channel_count;
    size_t rounds;      /* set to those done: fewer if room ran out or the link failed */
    uint64_t period_ns; /* between rounds; 0 for as fast as the TEDS allow */
    const struct ieee1451_sample *samples; /* set: round after round, calibration inputs too */
    size_t sample_count;
    IEEE1451_RESERVED(4)
};

enum ieee1451_error ieee1451_driver_scan(struct ieee1451_driver *driver,
                                         struct ieee1451_scan *scan);

/*
 * Writes and triggers an actuator. `applied` gets the values of the raw codes that were nearest.
 * For a value outside the channel's range nothing is sent.
 */
enum ieee1451_error ieee1451_driver_write(struct ieee1451_driver *driver, uint8_t channel,
                                          const double *values, size_t count,
                                          struct ieee1451_sample *applied);

/*
 * Narrower limits for that actuator's writes, which then bind the value applied: where the nearest
 * raw code lies beyond one, its neighbour is taken.
 */
void ieee1451_driver_limit(struct ieee1451_driver *driver, uint8_t channel, double least,
                           double greatest);

/*
 * Replaces a writable TEDS, and reads it back into `scratch`, which has room for as many bytes.
 * Open the driver again afterwards.
 */
enum ieee1451_error ieee1451_driver_write_teds(struct ieee1451_driver *driver, uint8_t address,
                                               uint8_t channel, struct ieee1451_bytes teds,
                                               uint8_t *scratch);

/* One frame at any functional address. They add or leave out IEEE1451_READ themselves. */
enum ieee1451_error ieee1451_driver_get(struct ieee1451_driver *driver, uint8_t address,
                                        uint8_t channel, uint8_t *data, size_t size);
enum ieee1451_error ieee1451_driver_put(struct ieee1451_driver *driver, uint8_t address,
                                        uint8_t channel, const uint8_t *data, size_t size);

/* Asks the link whether the STIM is there, and whether it requests service. */
enum ieee1451_error ieee1451_driver_sense(struct ieee1451_driver *driver, bool *service_request);

/*
 * Makes a driver that has read nothing: only get, put and sense work, at the slow rate. It serves
 * to look at a STIM whose TEDS are broken.
 */
void ieee1451_driver_init(struct ieee1451_driver *driver, struct ieee1451_link *link,
                          const struct ieee1451_driver_options *options);

IEEE1451_END_DECLS

#endif
