#include "teds/sheet/html.h"
#include "teds/xml/writer.h"

#include <math.h>

/* The frame, within a picture of 400 by 260. */
#define LEFT 72
#define RIGHT 376
#define TOP 12
#define BOTTOM 218

#define MOST_STEPS 6
#define SLACK 1e-4 /* of a step: rounding that takes a curve past a tick adds no other tick */

/* The ticks are at (first + i) * step, for i from 0 to steps. */
struct axis {
    double first;
    double step;
    int steps;
};

static bool is_drawn(const struct plot *plot, size_t i)
{
    return fabs(plot->x[i]) < 1e300 && fabs(plot->y[i]) < 1e300;
}

static struct axis axis_for(const struct plot *plot, const double *values)
{
    double low = INFINITY;
    double high = -INFINITY;

    for (size_t i = 0; i < plot->count; i++) {
        if (is_drawn(plot, i)) {
            low = fmin(low, values[i]);
            high = fmax(high, values[i]);
        }
    }
    if (low > high) {
        return (struct axis){0};
    }
    if (high - low <= 1e-7 * fabs(high) + 1e-300) {
        double margin = fabs(high) > 1e-290 ? fabs(high) / 10 : 1;
        low -= margin;
        high += margin;
    }
    double least = (high - low) / MOST_STEPS;
    double decade = pow(10, floor(log10(least)));
    double step = decade * (least <= 2 * decade ? 2 : least <= 5 * decade ? 5 : 10);
    double first = floor(low / step + SLACK);
    return (struct axis){first, step, (int)(ceil(high / step - SLACK) - first)};
}

static double place(const struct axis *axis, double value, double from, double to)
{
    return from + (to - from) * (value / axis->step - axis->first) / axis->steps;
}

static void add_grid(struct buffer *out, const struct axis *x, const struct axis *y)
{
    for (int i = 0; i <= x->steps; i++) {
        int at = LEFT + (RIGHT - LEFT) * i / x->steps;
        buffer_printf(out,
                      "<line x1=\"%d\" x2=\"%d\" y1=\"%d\" y2=\"%d\"/>"
                      "<text x=\"%d\" y=\"%d\">%.8g</text>\n",
                      at, at, TOP, BOTTOM, at, BOTTOM + 16, (x->first + i) * x->step);
    }
    for (int i = 0; i <= y->steps; i++) {
        int at = BOTTOM - (BOTTOM - TOP) * i / y->steps;
        buffer_printf(out,
                      "<line x1=\"%d\" x2=\"%d\" y1=\"%d\" y2=\"%d\"/>"
                      "<text x=\"%d\" y=\"%d\" text-anchor=\"end\">%.8g</text>\n",
                      LEFT, RIGHT, at, at, LEFT - 6, at + 4, (y->first + i) * y->step);
    }
}

void html_plot(const struct plot *plot, struct buffer *out)
{
    struct axis x = axis_for(plot, plot->x);
    struct axis y = axis_for(plot, plot->y);

    if (x.steps <= 0 || y.steps <= 0) {
        return;
    }
    buffer_add_text(out, "<figure><figcaption>");
    xml_escape(out, buffer_text(&plot->title));
    buffer_add_text(out, "</figcaption>\n<svg viewBox=\"0 0 400 260\" text-anchor=\"middle\">\n");
    add_grid(out, &x, &y);
    buffer_printf(out, "<text x=\"%d\" y=\"%d\">", (LEFT + RIGHT) / 2, BOTTOM + 36);
    xml_escape(out, buffer_text(&plot->x_label));
    buffer_printf(out, "</text>\n<text transform=\"translate(12 %d) rotate(-90)\">",
                  (TOP + BOTTOM) / 2);
    xml_escape(out, buffer_text(&plot->y_label));
    buffer_add_text(out, "</text>\n<path d=\"");
    for (size_t i = 0; i < plot->count; i++) {
        if (is_drawn(plot, i)) {
            buffer_printf(out, "%c%.1f %.1f", i > 0 && is_drawn(plot, i - 1) ? 'L' : 'M',
                          place(&x, plot->x[i], LEFT, RIGHT), place(&y, plot->y[i], BOTTOM, TOP));
        }
    }
    buffer_add_text(out, "\"/>\n</svg></figure>\n");
}
