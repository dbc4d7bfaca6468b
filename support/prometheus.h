/* Writes Prometheus's text format. */
#ifndef SUPPORT_PROMETHEUS_H
#define SUPPORT_PROMETHEUS_H

#include "support/buffer.h"

/* Comes before a metric's lines. A name that ends in "_total" is a counter, any other a gauge. */
void metric_head(struct buffer *out, const char *name, const char *help);

/* `labels` is what goes between the braces, or "". */
void metric_line(struct buffer *out, const char *name, const char *labels, double value);

/* Both, for a metric without labels. */
void metric(struct buffer *out, const char *name, const char *help, double value);

/* Adds name="text" to the labels, whatever the text holds. */
void metric_label(struct buffer *labels, const char *name, struct ieee1451_bytes text);

#endif
