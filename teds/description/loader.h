/* What the readers of a description's parts share. Mistakes are kept by the XML document. */
#ifndef TEDS_DESCRIPTION_LOADER_H
#define TEDS_DESCRIPTION_LOADER_H

#include "teds/description/description.h"
#include "teds/description/notation.h"
#include "teds/xml/reader.h"

struct loader {
    struct description *description;
    struct description_overrides overrides;
    bool strict;
    const struct xml_element *owners[IEEE1451_MAX_CHANNELS + 1]; /* <stim>, then each <channel> */
    uint8_t *encoded;                                            /* IEEE1451_TEDS_MAX_SIZE bytes */
};

enum load_option {
    LOAD_PARTIAL = 1,
    LOAD_QUIETLY = 2
};

/* Reads the document into `description`, and closes it. */
bool load_document(struct xml_element *root, const struct description_overrides *overrides,
                   unsigned options, struct description *description, struct failure *failure);

/* Puts the `size` bytes that an encoder left in loader->encoded into the set. */
void store_encoded(struct loader *loader, const struct xml_element *source, uint8_t address,
                   uint8_t channel, size_t size);

/* Like the getters of teds/xml/reader.h. */
bool read_byte(const struct xml_element *element, const char *name, uint8_t *value);
bool read_named(const struct xml_element *element, const char *name,
                const char *(*name_of)(uint8_t value), uint8_t *value);
bool read_float(const struct xml_element *element, const char *name,
                const struct float_style *style, float *value);
bool read_units(const struct xml_element *element, const char *name, struct unit *unit);
bool read_rounded(const struct xml_element *element, const char *name,
                  bool (*parse)(const char *text, double *value, struct failure *failure),
                  uint32_t *value);

/* In these two, the name "#text" stands for the content of the element. */
bool read_hex(const struct xml_element *element, const char *name, struct buffer *bytes);
const char *text_at(const struct xml_element *element, const char *name);

/* Moves the next item of a list, which spaces separate, to `item`. False after the last. */
bool next_item(const char **list, struct buffer *item);

/* The channel that `text`, found in an attribute, gives the number or the name of. */
uint8_t channel_meant(const struct loader *loader, const struct xml_element *element,
                      const char *name, const char *text);

/*
 * The Meta-TEDS or a Channel TEDS, by the library's table of fields. allow_fields() checks the
 * owner, which takes `attributes` and `children` as well, and those of its children that hold
 * fields. read_fields() stores what is given, and fill_fields() copies the rest from `derived`.
 */
bool allow_fields(const struct xml_element *owner, enum ieee1451_teds2_kind kind,
                  const char *attributes, const char *children);
void read_fields(const struct xml_element *owner, enum ieee1451_teds2_kind kind, void *record);
void fill_fields(const struct xml_element *owner, enum ieee1451_teds2_kind kind, void *record,
                 const void *derived);

void load_meta(struct loader *loader);
void load_channel(struct loader *loader, uint8_t number);
void load_identities(struct loader *loader, uint8_t channel);
void load_calibration(struct loader *loader, uint8_t channel, bool actuator,
                      const struct unit *unit);
void load_free_form(struct loader *loader, uint8_t channel);
void load_checksums(struct loader *loader, uint8_t channel);

/* Whether omit="true" leaves out the owner's own Meta-TEDS or Channel TEDS. */
bool is_omitted(const struct xml_element *owner);

#endif
