#include "support/prometheus.h"

#include "support/number.h"
#include "support/text.h"

#include <string.h>

void metric_head(struct buffer *out, const char *name, const char *help)
{
    const char *ending = strrchr(name, '_');
    bool counts = ending != NULL && strcmp(ending, "_total") == 0;

    buffer_printf(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name,
                  counts ? "counter" : "gauge");
}

void metric_line(struct buffer *out, const char *name, const char *labels, double value)
{
    buffer_add_text(out, name);
    if (labels[0] != '\0') {
        buffer_printf(out, "{%s}", labels);
    }
    buffer_add_byte(out, ' ');
    number_add_double(out, value);
    buffer_add_byte(out, '\n');
}

void metric(struct buffer *out, const char *name, const char *help, double value)
{
    metric_head(out, name, help);
    metric_line(out, name, "", value);
}

void metric_label(struct buffer *labels, const char *name, struct ieee1451_bytes text)
{
    struct buffer printable = {0};

    text_for_terminal(&printable, text.data, text.size);
    buffer_printf(labels, "%s%s=\"", labels->size > 0 ? "," : "", name);
    for (const char *at = buffer_text(&printable); *at != '\0'; at++) {
        if (*at == '"' || *at == '\\') {
            buffer_add_byte(labels, '\\');
        }
        buffer_add_byte(labels, *at);
    }
    buffer_add_byte(labels, '"');
    buffer_free(&printable);
}
