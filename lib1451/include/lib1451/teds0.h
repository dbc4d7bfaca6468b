/*
 * The TEDS of IEEE 1451.0, in the editions of 2007 and 2024.
 *
 * A TEDS is the envelope of <lib1451/teds2.h> around a data block of tuples: a type, a length and
 * a value, which may be more tuples. Reading copies nothing, so the bytes must outlive the result,
 * and nothing reads outside the bytes given. Times are seconds and limits are SI.
 */
#ifndef LIB1451_TEDS0_H
#define LIB1451_TEDS0_H

#include <lib1451/teds2.h>

IEEE1451_BEGIN_DECLS

/* The numbers are those of the version field. */
enum ieee1451_teds0_edition {
    IEEE1451_TEDS0_EDITION_2007 = 1,
    IEEE1451_TEDS0_EDITION_2024 = 2
};

#define IEEE1451_TEDS0_UUID_2024_SIZE 16

enum ieee1451_teds0_access_code {
    IEEE1451_TEDS0_META = 1,
    IEEE1451_TEDS0_META_ID,
    IEEE1451_TEDS0_CHANNEL,
    IEEE1451_TEDS0_CHANNEL_ID,
    IEEE1451_TEDS0_CALIBRATION,
    IEEE1451_TEDS0_CALIBRATION_ID,
    IEEE1451_TEDS0_END_USER,
    IEEE1451_TEDS0_FREQUENCY_RESPONSE,
    IEEE1451_TEDS0_TRANSFER_FUNCTION,
    IEEE1451_TEDS0_COMMANDS,
    IEEE1451_TEDS0_LOCATION,
    IEEE1451_TEDS0_NAME,
    IEEE1451_TEDS0_PHY,
    IEEE1451_TEDS0_GEOGRAPHY,
    IEEE1451_TEDS0_UNITS_EXTENSION,
    IEEE1451_TEDS0_SECURITY, /* these two since 2024 */
    IEEE1451_TEDS0_TIME_SYNC
};

/* "meta", "channel-id", "phy" and so on; NULL for the reserved codes and a manufacturer's. */
const char *ieee1451_teds0_kind_name(uint8_t access_code);

/* The types of tuples. Each kind of TEDS has numbers of its own. */

#define IEEE1451_TEDS0_FIRST_MANUFACTURER_TYPE 128

enum ieee1451_teds0_meta_type {
    IEEE1451_TEDS0_META_UUID = 4,
    IEEE1451_TEDS0_META_TIMEOUT = 10,
    IEEE1451_TEDS0_META_SLOW_TIMEOUT,
    IEEE1451_TEDS0_META_TEST_TIME,
    IEEE1451_TEDS0_META_CHANNELS
};

enum ieee1451_teds0_channel_type {
    IEEE1451_TEDS0_CHANNEL_CALIBRATION_KEY = 10,
    IEEE1451_TEDS0_CHANNEL_TYPE,
    IEEE1451_TEDS0_CHANNEL_UNITS,
    IEEE1451_TEDS0_CHANNEL_LOWER_LIMIT,
    IEEE1451_TEDS0_CHANNEL_UPPER_LIMIT,
    IEEE1451_TEDS0_CHANNEL_UNCERTAINTY,
    IEEE1451_TEDS0_CHANNEL_SELF_TEST,
    IEEE1451_TEDS0_CHANNEL_SAMPLE = 18,
    IEEE1451_TEDS0_CHANNEL_DATA_SET,
    IEEE1451_TEDS0_CHANNEL_UPDATE,
    IEEE1451_TEDS0_CHANNEL_WRITE_SETUP,
    IEEE1451_TEDS0_CHANNEL_READ_SETUP,
    IEEE1451_TEDS0_CHANNEL_SAMPLING_PERIOD,
    IEEE1451_TEDS0_CHANNEL_WARM_UP,
    IEEE1451_TEDS0_CHANNEL_READ_DELAY,
    IEEE1451_TEDS0_CHANNEL_TRIGGER_ERROR = 30,
    IEEE1451_TEDS0_CHANNEL_SAMPLING,
    IEEE1451_TEDS0_CHANNEL_BUFFERED = 33,
    IEEE1451_TEDS0_CHANNEL_EVENT_OPTIONS = 39,
    IEEE1451_TEDS0_CHANNEL_MODEL,
    IEEE1451_TEDS0_CHANNEL_MODEL_LENGTH,
    IEEE1451_TEDS0_CHANNEL_BITS,
    IEEE1451_TEDS0_CHANNEL_REPEATS,
    IEEE1451_TEDS0_CHANNEL_SERIES_ORIGIN,
    IEEE1451_TEDS0_CHANNEL_SERIES_STEP,
    IEEE1451_TEDS0_CHANNEL_SERIES_UNITS,
    IEEE1451_TEDS0_CHANNEL_SAMPLING_MODES = 48,
    IEEE1451_TEDS0_CHANNEL_SAMPLING_DEFAULT
};

/* All UNVERIFIED. */
enum ieee1451_teds0_curve_type {
    IEEE1451_TEDS0_CURVE_DATE = 10,
    IEEE1451_TEDS0_CURVE_INTERVAL,
    IEEE1451_TEDS0_CURVE_TO_SI,
    IEEE1451_TEDS0_CURVE_LOWER_LIMIT,
    IEEE1451_TEDS0_CURVE_UPPER_LIMIT,
    IEEE1451_TEDS0_CURVE_UNCERTAINTY,
    IEEE1451_TEDS0_CURVE_OUTPUT_FUNCTION,
    IEEE1451_TEDS0_CURVE_INPUT_FUNCTION,
    IEEE1451_TEDS0_CURVE_LINEAR = 20,
    IEEE1451_TEDS0_CURVE_INPUT,
    IEEE1451_TEDS0_CURVE_CELL,
    IEEE1451_TEDS0_CURVE_SLOPE = 30,
    IEEE1451_TEDS0_CURVE_INTERCEPT,
    IEEE1451_TEDS0_CURVE_ELEMENT = 40,
    IEEE1451_TEDS0_CURVE_CHANNEL,
    IEEE1451_TEDS0_CURVE_KEY,
    IEEE1451_TEDS0_CURVE_DEGREE,
    IEEE1451_TEDS0_CURVE_SEGMENTS,
    IEEE1451_TEDS0_CURVE_OFFSETS,
    IEEE1451_TEDS0_CURVE_LOWER_BOUNDARIES,
    IEEE1451_TEDS0_CURVE_UPPER_BOUNDARY,
    IEEE1451_TEDS0_CURVE_CELL_NUMBER = 50,
    IEEE1451_TEDS0_CURVE_COEFFICIENTS
};

enum ieee1451_teds0_text_type {
    IEEE1451_TEDS0_NAME_FORMAT = 4,
    IEEE1451_TEDS0_NAME_TEXT,
    IEEE1451_TEDS0_NAME_OTHER_FORMAT = 10, /* the standard gives the format both numbers */
    IEEE1451_TEDS0_END_USER_DATA = 10,     /* UNVERIFIED */
    IEEE1451_TEDS0_TEXT_LANGUAGES = 10,
    IEEE1451_TEDS0_TEXT_DIRECTORY,
    IEEE1451_TEDS0_TEXT_SUM,
    IEEE1451_TEDS0_TEXT_LANGUAGE = 20,
    IEEE1451_TEDS0_TEXT_OFFSET,
    IEEE1451_TEDS0_TEXT_LENGTH,
    IEEE1451_TEDS0_TEXT_COMPRESSION
};

/* Reading */

/* The first tuple. */
struct ieee1451_teds0_id {
    uint8_t edition; /* told by the tuple's size, whatever `version` says */
    uint8_t family;  /* 0, or in a PHY TEDS the x of 1451.x */
    uint8_t member;  /* since 2024: the y of 1451.x.y, or 255 */
    uint8_t access_code;
    uint8_t version;
    uint8_t tuple_length; /* the bytes in every later tuple's length, at least 1 */
};

/* The usual one: family 0, and lengths of one byte. */
struct ieee1451_teds0_id ieee1451_teds0_usual_id(enum ieee1451_teds0_edition edition,
                                                 uint8_t access_code);

/* A run of tuples. */
struct ieee1451_teds0_tuples {
    struct ieee1451_bytes bytes;
    uint8_t tuple_length;
};

struct ieee1451_teds0_tuple {
    uint8_t type;
    struct ieee1451_teds0_tuples value; /* `value.bytes`, unless it is a block */
};

struct ieee1451_teds0 {
    struct ieee1451_teds0_id id;
    struct ieee1451_teds0_tuples tuples; /* those after the first */
    struct ieee1451_bytes tail; /* what is in no tuple: a bare name, or a text TEDS's text */
    IEEE1451_RESERVED(2)
};

/*
 * Checks the envelope, the first tuple, and that the outermost tuples fill the block. On
 * IEEE1451_ERROR_CHECKSUM and IEEE1451_ERROR_MALFORMED, which means that the last tuple is cut
 * short, the result is filled all the same. IEEE1451_ERROR_UNSUPPORTED if it is not of 1451.0.
 */
enum ieee1451_error ieee1451_teds0_open(struct ieee1451_bytes bytes, struct ieee1451_teds0 *teds);

/* The same for a data block with no length or checksum. */
enum ieee1451_error ieee1451_teds0_open_block(struct ieee1451_bytes block,
                                              struct ieee1451_teds0 *teds);

/* Takes the first tuple off `rest`. False at the end, or with bytes left if it is cut short. */
bool ieee1451_teds0_tuple_next(struct ieee1451_teds0_tuples *rest,
                               struct ieee1451_teds0_tuple *tuple);

/* Whether the run is whole tuples and nothing else. */
bool ieee1451_teds0_tuples_whole(struct ieee1451_teds0_tuples tuples);

/* The value of the first tuple of a type, not looking inside blocks. `bytes.data` NULL if none. */
struct ieee1451_teds0_tuples ieee1451_teds0_tuple_find(struct ieee1451_teds0_tuples tuples,
                                                       uint8_t type);

struct ieee1451_teds0_time {
    bool negative;
    uint64_t seconds; /* an instant counts from 1970; for 2007 that is UNVERIFIED */
    uint32_t nanoseconds;
};

/* These are false for a value that is absent or of the wrong size or form. */
bool ieee1451_teds0_tuple_unsigned(struct ieee1451_teds0_tuples value,
                                   uint32_t *number); /* 1 to 4 bytes */
bool ieee1451_teds0_tuple_float(struct ieee1451_teds0_tuples value, float *number);
bool ieee1451_teds0_tuple_units(struct ieee1451_teds0_tuples value, struct ieee1451_units *units);
bool ieee1451_teds0_tuple_instant(struct ieee1451_teds0_tuples value,
                                  struct ieee1451_teds0_time *time);
bool ieee1451_teds0_tuple_duration(struct ieee1451_teds0_tuples value,
                                   enum ieee1451_teds0_edition edition,
                                   struct ieee1451_teds0_time *time);

/* What a Name TEDS holds, in a tuple or bare. `data` is NULL if it holds none. */
struct ieee1451_bytes ieee1451_teds0_name(const struct ieee1451_teds0 *teds);

struct ieee1451_teds0_text {
    struct ieee1451_bytes language; /* two letters */
    struct ieee1451_bytes text;     /* XML */
    bool compressed;
    IEEE1451_RESERVED(2)
};

/* One language of a text TEDS, from 0. IEEE1451_ERROR_NOT_FOUND past the last. */
enum ieee1451_error ieee1451_teds0_text_decode(const struct ieee1451_teds0 *teds, size_t index,
                                               struct ieee1451_teds0_text *text);

/* The SI value is slope * ieee1451_correct(&curve, ...) + intercept. */
struct ieee1451_teds0_calibration {
    struct ieee1451_teds2_calibration curve; /* without date and interval */
    float slope;
    float intercept;
    IEEE1451_RESERVED(2)
};

/*
 * Gathers a Calibration TEDS of either method into `memory`, which needs twice the size of
 * the TEDS at most. IEEE1451_ERROR_UNSUPPORTED for a function before or after the polynomial,
 * and for over 255 inputs, segments or channels.
 */
enum ieee1451_error
ieee1451_teds0_calibration_decode(const struct ieee1451_teds0 *teds, struct ieee1451_memory *memory,
                                  struct ieee1451_teds0_calibration *calibration);

/* The known fields, for code that treats them all alike. */

enum ieee1451_teds0_tuple_form {
    IEEE1451_TEDS0_FORM_U8 = 1, /* these three are also sizes */
    IEEE1451_TEDS0_FORM_U16 = 2,
    IEEE1451_TEDS0_FORM_U32 = 4,
    IEEE1451_TEDS0_FORM_U16_ARRAY,
    IEEE1451_TEDS0_FORM_FLOAT,
    IEEE1451_TEDS0_FORM_FLOAT_ARRAY,
    IEEE1451_TEDS0_FORM_UNITS,
    IEEE1451_TEDS0_FORM_INSTANT,
    IEEE1451_TEDS0_FORM_DURATION,
    IEEE1451_TEDS0_FORM_TEXT,
    IEEE1451_TEDS0_FORM_BYTES,
    IEEE1451_TEDS0_FORM_BLOCK
};

enum ieee1451_teds0_tuple_flag {
    IEEE1451_TEDS0_TUPLE_EXPECTED = 1, /* its TEDS, or its block, should have it */
    IEEE1451_TEDS0_TUPLE_REPEATS = 2,
    IEEE1451_TEDS0_TUPLE_MEMBER = 4 /* it belongs inside a block */
};

struct ieee1451_teds0_field {
    const char *name; /* the standard's: "LowLimit" */
    uint8_t type;
    uint8_t form;
    uint8_t flags;
    uint8_t meaning;     /* enum ieee1451_field_meaning */
    const char *members; /* a block's types, one to a byte */
    IEEE1451_RESERVED(1)
};

/* NULL for an unknown type. */
const struct ieee1451_teds0_field *ieee1451_teds0_field_find(const struct ieee1451_teds0_id *id,
                                                             uint8_t type);

/*
 * Whether a field has its place in `block`, or outermost for NULL. Code that enters only blocks
 * which are in their place never goes more than two deep, whatever the bytes say.
 */
bool ieee1451_teds0_belongs(const struct ieee1451_teds0_field *field,
                            const struct ieee1451_teds0_field *block);

/* Writing. The first error sticks, and ieee1451_teds0_finish() returns it. */

struct ieee1451_teds0_writer {
    struct ieee1451_teds0_id id;
    size_t size; /* so far; it goes on counting past the capacity */
    enum ieee1451_error error;

    /* The library's. */
    uint8_t *out;
    size_t capacity;
    IEEE1451_RESERVED(2)
};

/* With a capacity of 0 the writer only measures. */
void ieee1451_teds0_start(struct ieee1451_teds0_writer *writer, struct ieee1451_teds0_id id,
                          uint8_t *out, size_t capacity);

/* Begins a tuple, whose value is all that is added until the result goes to the second call. */
size_t ieee1451_teds0_tuple_begin(struct ieee1451_teds0_writer *writer, uint8_t type);
void ieee1451_teds0_tuple_end(struct ieee1451_teds0_writer *writer, size_t begun);

/* Adds bytes as they are, or a number of 1 to 4 bytes. */
void ieee1451_teds0_add(struct ieee1451_teds0_writer *writer, struct ieee1451_bytes bytes);
void ieee1451_teds0_add_unsigned(struct ieee1451_teds0_writer *writer, uint32_t number,
                                 uint8_t size);

enum ieee1451_teds0_units_layout {
    IEEE1451_TEDS0_UNITS_NESTED, /* usual in 2007 */
    IEEE1451_TEDS0_UNITS_FLAT,   /* usual in 2024 */
    IEEE1451_TEDS0_UNITS_SHORT   /* flat, without the extension's access code */
};

/* Whole tuples. An unsigned one must be of a known type, which gives its size. */
void ieee1451_teds0_tuple_put(struct ieee1451_teds0_writer *writer, uint8_t type,
                              struct ieee1451_bytes value);
void ieee1451_teds0_tuple_put_unsigned(struct ieee1451_teds0_writer *writer, uint8_t type,
                                       uint32_t number);
void ieee1451_teds0_tuple_put_float(struct ieee1451_teds0_writer *writer, uint8_t type,
                                    float number);
void ieee1451_teds0_tuple_put_units(struct ieee1451_teds0_writer *writer, uint8_t type,
                                    const struct ieee1451_units *units,
                                    enum ieee1451_teds0_units_layout layout);
void ieee1451_teds0_tuple_put_instant(struct ieee1451_teds0_writer *writer, uint8_t type,
                                      uint32_t seconds);
void ieee1451_teds0_tuple_put_duration(struct ieee1451_teds0_writer *writer, uint8_t type,
                                       uint32_t seconds);

/*
 * Adds the length and the checksum; `size` is then that of the whole TEDS. IEEE1451_ERROR_LENGTH
 * if a value needs a greater tuple_length, IEEE1451_ERROR_RANGE if a number is too great for its
 * field, and otherwise IEEE1451_ERROR_NO_SPACE if the capacity is less than `size`.
 */
enum ieee1451_error ieee1451_teds0_finish(struct ieee1451_teds0_writer *writer);

IEEE1451_END_DECLS

#endif
