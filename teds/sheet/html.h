/* A data sheet as one printable page that needs no other file and runs no script. */
#ifndef TEDS_SHEET_HTML_H
#define TEDS_SHEET_HTML_H

#include "teds/inputs/inputs.h"

bool html_sheet(const struct inputs *inputs, struct buffer *out, struct failure *failure);

/* A <figure> of inline SVG. Points that are not finite leave a gap. */
void html_plot(const struct plot *plot, struct buffer *out);

#endif
