/* The parts of 1451.4's row in the table of families. */
#ifndef TEDS_DOT4_DOT4_H
#define TEDS_DOT4_DOT4_H

#include "teds/dot4/record.h"

#define DOT4_ROOT "teds4"
#define DOT4_VERSION 1
#define DOT4_CONTAINERS                                                                            \
    "stream ted ds2430a ds2430a-register-first ds2430a-register-last ds2431 ds2433 ds28ec20"
/* In the order of enum ieee1451_teds4_ending. */
#define DOT4_ENDINGS "open bare bits text"
#define DOT4_STEM "teds4"
#define DOT4_TED_NAME DOT4_STEM ".ted"
#define DOT4_BIN_NAME DOT4_STEM ".bin"

/* "Dytran 3056 B2, serial 999998" */
void dot4_headline(const struct dot4_record *record, struct buffer *out);
void dot4_text(const struct dot4_record *record, bool raw, struct buffer *out);
json_t *dot4_json(const struct dot4_record *record);
void dot4_write(const struct dot4_record *record, bool raw, struct buffer *out);
void dot4_plot(const struct dot4_record *record, bool among_others, struct sheet *sheet);

/* Notes what keeps the record from being read whole and right. */
void dot4_check_reading(const struct dot4_record *record, enum severity severity,
                        struct tally *tally);
void dot4_check_sense(const struct dot4_record *record, enum severity severity,
                      struct tally *tally);

/* Why decoding stopped. */
void dot4_stop_reason(const struct dot4_record *record, struct buffer *out);

/* Appends the sections that the root's children describe. True if the layout is the legacy one. */
bool dot4_encode_sections(const struct xml_element *root, const char *serial,
                          struct ieee1451_teds4_stream *stream);

bool dot4_build(struct xml_element *root, const struct build_request *request,
                struct teds_files *files, struct failure *failure);

extern const struct family dot4_family;

#endif
