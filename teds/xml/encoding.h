/* From a file as it was saved to UTF-8. */
#ifndef TEDS_XML_ENCODING_H
#define TEDS_XML_ENCODING_H

#include "support/buffer.h"

/*
 * Adds the text, without a byte-order mark and with every line ending in LF. What should be UTF-8
 * but is Windows-1252 is read as that, with a warning. `name` is for messages.
 */
bool xml_decode(const char *name, struct ieee1451_bytes bytes, struct buffer *text,
                struct failure *failure);

#endif
