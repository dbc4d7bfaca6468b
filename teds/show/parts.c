#include "teds/show/parts.h"

#include "support/memory.h"
#include "teds/set/syntax.h"

#include <time.h>

#define VALUE_COLUMN 29

bool is_showable(const struct teds_image *image, struct failure *failure)
{
    return is_decoded(check_syntax(image, failure));
}

bool language_at(const struct teds_image *image, size_t index,
                 struct ieee1451_teds2_identity *identity)
{
    return image != NULL &&
           is_decoded(ieee1451_teds2_identity_decode(image->kind, image->bytes, index, identity));
}

bool identity_text_at(enum ieee1451_teds2_kind kind, const struct ieee1451_teds2_identity *identity,
                      size_t index, struct identity_text *text)
{
    const struct identity_text texts[] = {
        {"description", identity->description},
        {"manufacturer", identity->manufacturer},
        {"model", identity->model},
        {"version", identity->version},
        {"serial", identity->serial},
        {"date-code", identity->date_code},
    };
    size_t count = COUNT_OF(texts) - (kind == IEEE1451_TEDS2_CHANNEL_ID);

    if (index >= (kind == IEEE1451_TEDS2_CALIBRATION_ID ? 1 : count)) {
        return false;
    }
    *text = texts[index];
    return true;
}

void add_time(struct buffer *out, uint32_t seconds)
{
    time_t time = seconds;
    struct tm parts;
    char text[32];

    buffer_add(out, text, strftime(text, sizeof text, "%FT%TZ", gmtime_r(&time, &parts)));
}

void add_label(struct buffer *out, const char *format, ...)
{
    size_t start = out->size;
    va_list arguments;

    buffer_add_text(out, "\n  ");
    va_start(arguments, format);
    buffer_vprintf(out, format, arguments);
    va_end(arguments);
    do {
        buffer_add_byte(out, ' ');
    } while (out->size - start <= VALUE_COLUMN);
}
