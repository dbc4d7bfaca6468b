/*
 * The eight TEDS of IEEE 1451.2.
 *
 * Decoding copies numbers and points at everything of variable length, so the bytes must outlive
 * the result. Nothing reads outside the bytes given. On IEEE1451_ERROR_CHECKSUM the result is
 * filled all the same, for tools that show damaged records.
 *
 * Encoding returns the size of the whole TEDS, and writes only if `capacity` holds it, so a first
 * call with capacity 0 measures. It returns 0 for content that the format cannot hold.
 *
 * Times are seconds and limits are SI.
 */
#ifndef LIB1451_TEDS2_H
#define LIB1451_TEDS2_H

#include <lib1451/tii.h>
#include <lib1451/units.h>

IEEE1451_BEGIN_DECLS

enum ieee1451_teds2_kind {
    IEEE1451_TEDS2_META,
    IEEE1451_TEDS2_META_ID,
    IEEE1451_TEDS2_CHANNEL,
    IEEE1451_TEDS2_CHANNEL_ID,
    IEEE1451_TEDS2_CALIBRATION,
    IEEE1451_TEDS2_CALIBRATION_ID,
    IEEE1451_TEDS2_END_USER,
    IEEE1451_TEDS2_EXTENSION
};

/* "meta", "meta-id", "channel", "channel-id", "calibration", "calibration-id", "end-user" or
 * "extension"; NULL past the last kind. */
const char *ieee1451_teds2_kind_name(enum ieee1451_teds2_kind kind);

/* The kind's functional address; for extensions, the first of the block. */
uint8_t ieee1451_teds2_address(enum ieee1451_teds2_kind kind);

/* The kind that lives at an address of a channel. False if no TEDS does. */
bool ieee1451_teds2_kind_at(uint8_t address, uint8_t channel, enum ieee1451_teds2_kind *kind);

/* The envelope: a 4-byte length of all that follows, the body, a 2-byte checksum. */
#define IEEE1451_TEDS_LENGTH_SIZE 4
#define IEEE1451_TEDS_CHECKSUM_SIZE 2

/* The largest TEDS that the library reads from a device or a file. */
#define IEEE1451_TEDS_MAX_SIZE 0x100000UL

/* The checksum that belongs after `size` bytes. */
uint16_t ieee1451_teds_checksum(const uint8_t *bytes, size_t size);

/* Checks length and checksum, and points at the body. */
enum ieee1451_error ieee1451_teds_open(struct ieee1451_bytes teds, struct ieee1451_bytes *body);

/* Checks the envelope, and that the body has the layout of its kind. */
enum ieee1451_error ieee1451_teds2_check(enum ieee1451_teds2_kind kind, struct ieee1451_bytes teds);

/* Meta-TEDS */

#define IEEE1451_TEDS2_WORKING_GROUP 2
#define IEEE1451_TEDS2_VERSION 1
#define IEEE1451_UUID_SIZE 10

/* What the Meta-TEDS says of channel 0, and a Channel TEDS of its channel. */
struct ieee1451_teds2_keys {
    uint8_t calibration_extension; /* these three: the top address in use, or 0 */
    uint8_t nonvolatile_data;
    uint8_t teds_extension;
    uint8_t end_user;
    uint32_t writable_length; /* the room for each writable TEDS, in bytes */
};

struct ieee1451_teds2_meta {
    uint8_t working_group;
    uint8_t version;
    uint8_t uuid[IEEE1451_UUID_SIZE];
    struct ieee1451_teds2_keys keys;
    uint8_t channel_count;
    uint8_t worst_model_length;
    uint16_t worst_repetitions;
    float update;
    float write_setup;
    float read_setup;
    float sampling_period;
    float warm_up;
    float command_response;
    float handshake;
    float end_of_frame;
    float teds_hold_off;
    float operational_hold_off;
    uint32_t max_data_rate; /* bit/s */
    uint8_t group_count;
    struct ieee1451_bytes groups; /* packed: type, member count, members; and again */
    struct ieee1451_bytes spare;  /* bytes after the groups, kept for the round trip */
    bool empty_grouping;          /* with no groups, a count of 0 is stored all the same */
    IEEE1451_RESERVED(2)
};

/* All UNVERIFIED. */
enum ieee1451_teds2_group_type {
    IEEE1451_TEDS2_GROUP_ARBITRARY,
    IEEE1451_TEDS2_GROUP_CARTESIAN,
    IEEE1451_TEDS2_GROUP_CYLINDRICAL,
    IEEE1451_TEDS2_GROUP_SPHERICAL,
    IEEE1451_TEDS2_GROUP_PLANETARY,
    IEEE1451_TEDS2_GROUP_QUADRATURE,
    IEEE1451_TEDS2_GROUP_COLOUR,
    IEEE1451_TEDS2_GROUP_ANALOGUE_EVENT,
    IEEE1451_TEDS2_GROUP_FILTER,
    IEEE1451_TEDS2_GROUP_SAMPLE_INTERVAL,
    IEEE1451_TEDS2_GROUP_DIGITAL_EVENT
};

struct ieee1451_teds2_group {
    uint8_t type;
    struct ieee1451_bytes members; /* channel numbers, in an order that has meaning */
};

enum ieee1451_error ieee1451_teds2_meta_decode(struct ieee1451_bytes teds,
                                               struct ieee1451_teds2_meta *meta);
size_t ieee1451_teds2_meta_encode(const struct ieee1451_teds2_meta *meta, uint8_t *out,
                                  size_t capacity);

/* False past the last group. */
bool ieee1451_teds2_group_at(const struct ieee1451_teds2_meta *meta, size_t index,
                             struct ieee1451_teds2_group *group);

/* Channel TEDS */

/* Who corrects, and whether the Calibration TEDS may change. All but NONE are UNVERIFIED. */
enum ieee1451_teds2_calibration_key {
    IEEE1451_TEDS2_CALIBRATION_NONE,
    IEEE1451_TEDS2_CALIBRATION_FIXED,
    IEEE1451_TEDS2_CALIBRATION_MODIFIABLE,
    IEEE1451_TEDS2_CALIBRATION_SELF,
    IEEE1451_TEDS2_CALIBRATION_CUSTOM,
    IEEE1451_TEDS2_CALIBRATION_STIM_FIXED,
    IEEE1451_TEDS2_CALIBRATION_STIM_MODIFIABLE,
    IEEE1451_TEDS2_CALIBRATION_STIM_SELF
};

enum ieee1451_data_model {
    IEEE1451_MODEL_INTEGER, /* unsigned, right-justified: UNVERIFIED */
    IEEE1451_MODEL_SINGLE,
    IEEE1451_MODEL_DOUBLE,
    IEEE1451_MODEL_FRACTION /* left-justified, from 0 up to 2: UNVERIFIED */
};

/* How a channel's values cross the wire. */
struct ieee1451_data_format {
    uint8_t model;
    uint8_t length; /* bytes in one value */
    uint16_t bits;
    uint16_t repetitions; /* a trigger moves one value more than this */
};

struct ieee1451_teds2_channel {
    uint8_t calibration_key;
    struct ieee1451_teds2_keys keys;
    uint8_t type;
    struct ieee1451_units units;
    float lower_limit;
    float upper_limit;
    float uncertainty;
    uint8_t self_test;
    struct ieee1451_data_format data;
    float series_origin;
    float series_increment;
    struct ieee1451_units series_units;
    float update;
    float write_setup;
    float read_setup;
    float sampling_period;
    float warm_up;
    float hold_off;
    float timing_correction;
    float trigger_accuracy;
    uint8_t event_options;
    struct ieee1451_bytes spare; /* bytes after the last field, kept for the round trip */
    IEEE1451_RESERVED(2)
};

enum ieee1451_error ieee1451_teds2_channel_decode(struct ieee1451_bytes teds,
                                                  struct ieee1451_teds2_channel *channel);
size_t ieee1451_teds2_channel_encode(const struct ieee1451_teds2_channel *channel, uint8_t *out,
                                     size_t capacity);

/* The fixed fields of the Meta-TEDS and the Channel TEDS, for code that treats them all alike. */

/* On the wire and in the struct. */
enum ieee1451_teds2_field_type {
    IEEE1451_TEDS2_FIELD_U8,
    IEEE1451_TEDS2_FIELD_U16,
    IEEE1451_TEDS2_FIELD_U32,
    IEEE1451_TEDS2_FIELD_FLOAT,
    IEEE1451_TEDS2_FIELD_UUID, /* IEEE1451_UUID_SIZE bytes */
    IEEE1451_TEDS2_FIELD_UNITS /* struct ieee1451_units */
};

enum ieee1451_field_meaning {
    IEEE1451_MEANS_PLAIN,
    IEEE1451_MEANS_SECONDS,
    IEEE1451_MEANS_BYTES,
    IEEE1451_MEANS_BIT_RATE,
    IEEE1451_MEANS_LEVEL,             /* in the channel's units */
    IEEE1451_MEANS_DIFFERENCE,        /* likewise, but no offset applies */
    IEEE1451_MEANS_SERIES_LEVEL,      /* in the series' units */
    IEEE1451_MEANS_SERIES_DIFFERENCE, /* likewise, but no offset applies */
    IEEE1451_MEANS_CHANNEL_TYPE,
    IEEE1451_MEANS_DATA_MODEL,
    IEEE1451_MEANS_CALIBRATION_KEY
};

struct ieee1451_teds2_field {
    const char *element; /* as in a description: "timing"; "stim" or "channel" for the top one */
    const char *attribute;
    uint8_t type;
    uint8_t meaning;
    uint16_t offset; /* in struct ieee1451_teds2_meta or struct ieee1451_teds2_channel */
    IEEE1451_RESERVED(1)
};

/* In the order of the wire. NULL past the last, and for the kinds that have no fixed layout. */
const struct ieee1451_teds2_field *ieee1451_teds2_field_at(enum ieee1451_teds2_kind kind,
                                                           size_t index);

/* A U8, U16 or U32 field of the decoded TEDS at `record`. The value must fit the type. */
uint32_t ieee1451_teds2_field_get(const struct ieee1451_teds2_field *field, const void *record);
void ieee1451_teds2_field_set(const struct ieee1451_teds2_field *field, void *record,
                              uint32_t value);

/*
 * Calibration TEDS. The layout is UNVERIFIED.
 *
 * Both directions demand at least one input, a segment for each, known keys, boundaries that never
 * descend (they may be infinite), and finite offsets and coefficients.
 */

enum ieee1451_teds2_input_key {
    IEEE1451_TEDS2_INPUT_TRANSDUCER_SIDE, /* the input channel's raw number */
    IEEE1451_TEDS2_INPUT_NCAP_SIDE        /* its physical value */
};

/* Floats as a TEDS holds them: four bytes each, top byte first, unaligned. */
struct ieee1451_floats {
    const uint8_t *data;
    size_t count;
};

float ieee1451_float_get(const uint8_t *floats, size_t index);
void ieee1451_float_put(uint8_t *floats, size_t index, float value);

struct ieee1451_teds2_calibration {
    uint32_t date;     /* seconds since 1970 */
    uint32_t interval; /* seconds */
    uint8_t input_count;
    const uint8_t *channels; /* these four hold one byte for each input */
    const uint8_t *keys;
    const uint8_t *degrees;
    const uint8_t *segments;
    struct ieee1451_floats boundaries;   /* for each input, one more than its segments */
    struct ieee1451_floats offsets;      /* for each input, one a segment */
    struct ieee1451_floats coefficients; /* cell after cell; the last input varies fastest */
    IEEE1451_RESERVED(2)
};

enum ieee1451_error ieee1451_teds2_calibration_decode(struct ieee1451_bytes teds,
                                                      struct ieee1451_teds2_calibration *result);
size_t ieee1451_teds2_calibration_encode(const struct ieee1451_teds2_calibration *calibration,
                                         uint8_t *out, size_t capacity);

/* Meta-ID, Channel-ID and Calibration-ID TEDS. The layouts are UNVERIFIED. */

/* The text in one language. A Calibration-ID has only the description. */
struct ieee1451_teds2_identity {
    uint8_t character_set; /* these two are carried, not interpreted */
    uint8_t character_format;
    uint8_t language;
    struct ieee1451_bytes manufacturer;
    struct ieee1451_bytes model;
    struct ieee1451_bytes version;
    struct ieee1451_bytes serial;
    struct ieee1451_bytes date_code; /* Meta-ID only */
    struct ieee1451_bytes description;
    uint8_t group_count;               /* Meta-ID only */
    struct ieee1451_bytes group_names; /* packed: length byte, text; and again */
    IEEE1451_RESERVED(2)
};

/*
 * Decodes the language at `index`, from 0. IEEE1451_ERROR_NOT_FOUND past the last. There is at
 * least one, and every call checks them all.
 */
enum ieee1451_error ieee1451_teds2_identity_decode(enum ieee1451_teds2_kind kind,
                                                   struct ieee1451_bytes teds, size_t index,
                                                   struct ieee1451_teds2_identity *identity);
size_t ieee1451_teds2_identity_encode(enum ieee1451_teds2_kind kind,
                                      const struct ieee1451_teds2_identity *languages, size_t count,
                                      uint8_t *out, size_t capacity);

/* False past the last name. */
bool ieee1451_teds2_group_name_at(const struct ieee1451_teds2_identity *identity, size_t index,
                                  struct ieee1451_bytes *name);

/* End-user TEDS: the body is the user's own, so ieee1451_teds_open() decodes it. */

size_t ieee1451_teds_encode(struct ieee1451_bytes body, uint8_t *out, size_t capacity);

/* Industry extension TEDS. The layout is UNVERIFIED. */

struct ieee1451_teds2_extension {
    uint16_t id;
    uint16_t version;
    struct ieee1451_bytes data;
    IEEE1451_RESERVED(2)
};

enum ieee1451_error ieee1451_teds2_extension_decode(struct ieee1451_bytes teds,
                                                    struct ieee1451_teds2_extension *extension);
size_t ieee1451_teds2_extension_encode(const struct ieee1451_teds2_extension *extension,
                                       uint8_t *out, size_t capacity);

IEEE1451_END_DECLS

#endif
