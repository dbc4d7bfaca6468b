#ifndef LIB1451_TEDS4_PRIVATE_H
#define LIB1451_TEDS4_PRIVATE_H

#include <lib1451/teds4.h>

/* The drafts' template of this ID, or NULL. */
const struct ieee1451_teds4_section *lib1451_teds4_legacy(unsigned id);

bool lib1451_teds4_zeros_from(const struct ieee1451_teds4_stream *stream, uint32_t at);

/* Whether a stream that lacks its Basic TEDS is whole templates and an end selector. */
bool lib1451_teds4_headless(const struct ieee1451_teds4_stream *stream);

#endif
