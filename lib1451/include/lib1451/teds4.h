/*
 * IEEE 1451.4 TEDS: the records in accelerometers, microphones and load cells.
 *
 * A file or chip holds a stream of bits: the Basic TEDS, some templates, then the user's data.
 * Bit n of a stream is bit n % 8 of byte n / 8. To read one, call ieee1451_teds4_unpack() and
 * then ieee1451_teds4_decode() or ieee1451_teds4_convert(). To write one, call
 * ieee1451_teds4_encode() for each section, ieee1451_teds4_encode_end(), and then
 * ieee1451_teds4_pack(). Every buffer is the caller's, and all text is static UTF-8.
 */
#ifndef LIB1451_TEDS4_H
#define LIB1451_TEDS4_H

#include <lib1451/base.h>

IEEE1451_BEGIN_DECLS

enum ieee1451_teds4_status {
    IEEE1451_TEDS4_OK,
    IEEE1451_TEDS4_TRUNCATED,
    IEEE1451_TEDS4_UNKNOWN_TEMPLATE,
    IEEE1451_TEDS4_MAKERS_TEMPLATE,
    IEEE1451_TEDS4_UNKNOWN_CASE, /* a selector chooses a branch that its template lacks */
    IEEE1451_TEDS4_OUT_OF_RANGE,
    IEEE1451_TEDS4_STOPPED,      /* by the caller's callback */
    IEEE1451_TEDS4_DOES_NOT_FIT, /* the buffer, or the chip */
    IEEE1451_TEDS4_BAD_CHECKSUM,
    IEEE1451_TEDS4_BAD_CONTAINER,
    IEEE1451_TEDS4_NO_REGISTER, /* a DS2430A's EEPROM without the register that it continues */
    IEEE1451_TEDS4_BLANK,
    /* Why a reading cannot be converted. */
    IEEE1451_TEDS4_NO_MAPPING,
    IEEE1451_TEDS4_THERMOCOUPLE,
    IEEE1451_TEDS4_CALIBRATED,
    IEEE1451_TEDS4_DISPUTED_SCALE,
    IEEE1451_TEDS4_UNSPECIFIED,
    IEEE1451_TEDS4_ZERO_SLOPE,
    IEEE1451_TEDS4_GAIN_UNKNOWN,
    IEEE1451_TEDS4_NO_SOLUTION
};

/* A clause in lower case, such as "the data does not fit the chip". */
const char *ieee1451_teds4_status_text(enum ieee1451_teds4_status status);

/* The tables */

enum ieee1451_teds4_coding {
    IEEE1451_TEDS4_INTEGER,
    IEEE1451_TEDS4_LINEAR,    /* start + step * code */
    IEEE1451_TEDS4_GEOMETRIC, /* start * (1 + 2 * step) ^ code */
    IEEE1451_TEDS4_SINGLE,    /* IEEE 754 binary32 */
    IEEE1451_TEDS4_DATE,      /* days since 1998-01-01 */
    IEEE1451_TEDS4_LETTERS,   /* bits / 5 characters */
    IEEE1451_TEDS4_WORD,      /* words[code] */
    IEEE1451_TEDS4_SELECTOR,  /* words[code], and the fields of branches[code] come next */
    IEEE1451_TEDS4_COUNT,     /* the fields of branches[0] come next, `code` times */
    IEEE1451_TEDS4_CONSTANT   /* `start`; it takes no bits and its code is 0 */
};

enum ieee1451_teds4_flag {
    IEEE1451_TEDS4_OPTIONAL = 1,   /* a code of all ones means "not specified" */
    IEEE1451_TEDS4_UNVERIFIED = 2, /* the scale is inferred from a rounded figure */
    IEEE1451_TEDS4_DISPUTED = 4,   /* sources disagree on the scale, or give none */
    IEEE1451_TEDS4_MEASURED = 8    /* the unit is the word of the template's Measurand */
};

/* A list of fields ends with NULL. A name occurs once in a section or repeated element. */
struct ieee1451_teds4_field {
    const char *name; /* the template's property name, as an XML name: Sens@Ref is "Sens" */
    const char *description;
    const char *unit; /* "" if it has none */
    enum ieee1451_teds4_coding coding;
    uint8_t bits;
    uint8_t flags;
    double start;
    double step;
    const char *const *words; /* ends with NULL; a COUNT has one, the name of its element */
    const struct ieee1451_teds4_field *const *const *branches;
    IEEE1451_RESERVED(1)
};

/* Templates 0 to 24 are the drafts', and follow a Basic TEDS of the legacy layout. */
enum {
    IEEE1451_TEDS4_LAST_LEGACY = 24,
    IEEE1451_TEDS4_BASIC = -1
};

struct ieee1451_teds4_section {
    int id; /* the template's, or IEEE1451_TEDS4_BASIC */
    const char *title;
    const struct ieee1451_teds4_field *const *fields; /* NULL if only the title is known */
    IEEE1451_RESERVED(1)
};

/* Manufacturer, Model, VersionLetter, VersionNumber and Serial. */
const struct ieee1451_teds4_section *ieee1451_teds4_basic(bool legacy);
/* These two give NULL for an ID that they do not know. */
const struct ieee1451_teds4_section *ieee1451_teds4_template(unsigned id);
const char *ieee1451_teds4_maker(uint32_t id);

/* Codes and values */

uint32_t ieee1451_teds4_all_ones(const struct ieee1451_teds4_field *field);
/* NAN if not specified. Dates, letters, words, selectors and counts give their code. */
double ieee1451_teds4_value(const struct ieee1451_teds4_field *field, uint32_t code);
/* The nearest code; NAN asks for "not specified". False if the field cannot hold the value. */
bool ieee1451_teds4_code(const struct ieee1451_teds4_field *field, double value, uint32_t *code);
/* NULL if the code has no word. */
const char *ieee1451_teds4_word(const struct ieee1451_teds4_field *field, uint32_t code);
/* Space, A to Z and , . / _ @. Short text is padded with spaces; false if it cannot be held. */
void ieee1451_teds4_letters(const struct ieee1451_teds4_field *field, uint32_t code, char text[4]);
bool ieee1451_teds4_letters_code(const struct ieee1451_teds4_field *field, const char *text,
                                 uint32_t *code);

/* Streams */

struct ieee1451_teds4_stream {
    uint8_t *bytes;
    size_t capacity; /* in bytes; only writing looks at it */
    uint32_t bits;
};

/* Up to 32 bits from any place. Those beyond the end are 0. */
uint32_t ieee1451_teds4_get(const struct ieee1451_teds4_stream *stream, uint32_t at,
                            unsigned width);
/* Appends up to 32 bits, or nothing if it gives false. User text takes 7 for each character. */
bool ieee1451_teds4_put(struct ieee1451_teds4_stream *stream, uint32_t code, unsigned width);

/*
 * Decoding and encoding make the same calls, in stream order; any but an encoder's `field` may be
 * NULL. `field` is given each code when decoding, and sets it when encoding (a constant's is
 * ignored); false stops the walk. `enter` and `leave` surround each element of a COUNT.
 */
struct ieee1451_teds4_visitor {
    void *context;
    void (*section)(void *context, const struct ieee1451_teds4_section *section);
    bool (*field)(void *context, const struct ieee1451_teds4_field *field, uint32_t *code);
    void (*enter)(void *context, const struct ieee1451_teds4_field *count, uint32_t index);
    void (*leave)(void *context, const struct ieee1451_teds4_field *count, uint32_t index);
    IEEE1451_RESERVED(2)
};

enum ieee1451_teds4_ending {
    IEEE1451_TEDS4_END_OPEN, /* no end selector: nothing follows, or zeros, or what was not read */
    IEEE1451_TEDS4_END_BARE, /* the stream stops after selector 3 */
    IEEE1451_TEDS4_END_BITS, /* free-form bits follow */
    IEEE1451_TEDS4_END_TEXT  /* 7-bit characters follow, then padding */
};

/*
 * Whatever the status, encoding the sections visited, then `ending`, then the bits from `rest` on
 * gives the same stream.
 */
struct ieee1451_teds4_outline {
    bool legacy;
    unsigned templates; /* how many were decoded */
    enum ieee1451_teds4_ending ending;
    uint32_t rest;
    uint32_t text_length; /* characters at `rest`, before the first NUL or erased memory */
    uint32_t reach;       /* how many bits decoding relied on */
    /* After a failure: */
    int failed_id;  /* the IEEE template that was not read, or -1 */
    uint32_t maker; /* whose template it is, for MAKERS_TEMPLATE */
    const struct ieee1451_teds4_field *failed_field; /* or NULL */
    IEEE1451_RESERVED(2)
};

/* Visits whole sections only, and stops before one that it cannot read. `visitor` may be NULL. */
enum ieee1451_teds4_status ieee1451_teds4_decode(const struct ieee1451_teds4_stream *stream,
                                                 const struct ieee1451_teds4_visitor *visitor,
                                                 struct ieee1451_teds4_outline *outline);

/*
 * Appends a section, with its selector and ID, or nothing if it fails. The Basic TEDS comes first,
 * in the layout that suits the first template; only the first may be a legacy one.
 */
enum ieee1451_teds4_status ieee1451_teds4_encode(struct ieee1451_teds4_stream *stream,
                                                 const struct ieee1451_teds4_section *section,
                                                 const struct ieee1451_teds4_visitor *visitor);
enum ieee1451_teds4_status ieee1451_teds4_encode_end(struct ieee1451_teds4_stream *stream,
                                                     enum ieee1451_teds4_ending ending);

/* Containers */

enum ieee1451_teds4_container {
    IEEE1451_TEDS4_ANY, /* asks ieee1451_teds4_unpack() to recognise it */
    IEEE1451_TEDS4_STREAM,
    IEEE1451_TEDS4_TED,
    IEEE1451_TEDS4_DS2430A,                /* 32 bytes, the register unused */
    IEEE1451_TEDS4_DS2430A_REGISTER_FIRST, /* 40 bytes */
    IEEE1451_TEDS4_DS2430A_REGISTER_LAST,
    IEEE1451_TEDS4_DS2431,
    IEEE1451_TEDS4_DS2433,
    IEEE1451_TEDS4_DS28EC20
};

struct ieee1451_teds4_image {
    enum ieee1451_teds4_container container;
    size_t size;   /* in bytes: whole pages for part of a chip, or 0 to pack all of it */
    size_t erased; /* how many pages at the end are all FF, and no part of the stream */
    /* The first page with a BAD_CHECKSUM, from 0. */
    size_t bad_page;
    uint8_t stored;
    uint8_t computed;
    IEEE1451_RESERVED(2)
};

/* "stream", "ted", "ds2430a", "ds2430a-register-first" and so on; NULL past the last. */
const char *ieee1451_teds4_container_name(enum ieee1451_teds4_container container);
/* The bits of stream that a chip holds; 0 for a container without a limit. */
uint32_t ieee1451_teds4_capacity(enum ieee1451_teds4_container container);

/*
 * Takes the stream out of `size` bytes; a capacity of `size` is enough. Set image->container, and
 * the rest is filled in. A dump of some pages is taken for the smallest chip that has them. Only
 * the pages that decoding reaches are checked, and after BAD_CHECKSUM the stream is still there.
 * Any bytes are a STREAM: decode it to learn whether they are a TEDS. Only a .ted file has a
 * signature; the others are told apart by size, checksums and sense, so name one if you know it.
 */
enum ieee1451_teds4_status ieee1451_teds4_unpack(const uint8_t *bytes, size_t size,
                                                 struct ieee1451_teds4_image *image,
                                                 struct ieee1451_teds4_stream *stream);

/*
 * Writes the container, padded with zeros, and sets image->size; with `bytes` NULL it only sets
 * the size. Erased pages that the stream needs are used. Cut off padding that need not fit.
 */
enum ieee1451_teds4_status ieee1451_teds4_pack(const struct ieee1451_teds4_stream *stream,
                                               struct ieee1451_teds4_image *image, uint8_t *bytes,
                                               size_t capacity);

/* Readings */

struct ieee1451_teds4_quantity {
    double value;
    const char *unit;
};

/*
 * Turns a reading in V, A, ohms or V/V, as the template has it, into the physical value, by the
 * first transducer template. The range in the TEDS is no limit. A strain gage's reading is taken
 * to rise with tension. Each call decodes the stream. Unless the status is OK the value is NAN.
 */
enum ieee1451_teds4_status ieee1451_teds4_convert(const struct ieee1451_teds4_stream *stream,
                                                  double electrical,
                                                  struct ieee1451_teds4_quantity *physical);

IEEE1451_END_DECLS

#endif
