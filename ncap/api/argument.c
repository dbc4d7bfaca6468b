#include "ncap/api/argument.h"

#include "ncap/host/view.h"
#include "support/number.h"
#include "support/text.h"

#include <math.h>

static void add_number(struct buffer *out, double number)
{
    if (isfinite(number)) {
        number_add_double(out, number);
    } else {
        buffer_add_text(out, "null");
    }
}

void argument_json(struct buffer *out, const struct ieee1451_object *source,
                   const struct ieee1451_argument *argument)
{
    switch (argument->type) {
    case IEEE1451_TYPE_BOOLEAN:
        buffer_add_text(out, argument->as.boolean ? "true" : "false");
        break;
    case IEEE1451_TYPE_INTEGER:
        buffer_printf(out, "%lld", (long long)argument->as.integer);
        break;
    case IEEE1451_TYPE_NUMBER:
        add_number(out, argument->as.number);
        break;
    case IEEE1451_TYPE_NUMBERS:
        buffer_add_byte(out, '[');
        for (size_t i = 0; i < argument->as.numbers.count; i++) {
            buffer_add_text(out, i > 0 ? ", " : "");
            add_number(out, argument->as.numbers.data[i]);
        }
        buffer_add_byte(out, ']');
        break;
    case IEEE1451_TYPE_TEXT:
        text_for_json(out, argument->as.bytes.data, argument->as.bytes.size);
        break;
    case IEEE1451_TYPE_OCTETS:
        buffer_add_byte(out, '"');
        number_add_hex(out, argument->as.bytes);
        buffer_add_byte(out, '"');
        break;
    case IEEE1451_TYPE_SAMPLE:
        parameter_json(out, source, argument->as.sample);
        break;
    default: /* a publication may have no content */
        buffer_add_text(out, "null");
    }
}
