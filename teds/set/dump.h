/* Files that hold the bytes of a TEDS, in binary or as hex text. */
#ifndef TEDS_SET_DUMP_H
#define TEDS_SET_DUMP_H

#include "support/buffer.h"

/* Adds the bytes of the file, or of standard input for "-", to `bytes`. */
bool dump_read(const char *path, struct buffer *bytes, struct failure *failure);

/* The same for a file's content. `name` is for messages. */
bool dump_parse(const char *name, struct ieee1451_bytes content, struct buffer *bytes,
                struct failure *failure);

/* Whether the content is rather a description. */
bool dump_is_xml(struct ieee1451_bytes content);

#endif
