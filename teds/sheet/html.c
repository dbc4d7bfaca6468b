#include "teds/sheet/html.h"

#include "teds/sheet/rows.h"
#include "teds/xml/writer.h"

#include <string.h>

static const char head[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" "
    "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
    "<style>\n"
    "@page { margin: 15mm }\n"
    "body { font: 10pt/1.35 system-ui, sans-serif; color: #111; background: #fff;\n"
    "  max-width: 190mm; margin: 1em auto; padding: 0 1em; overflow-wrap: anywhere }\n"
    "h1 { font-size: 17pt; margin: 0; border-bottom: 2px solid }\n"
    "article + article { break-before: page; margin-top: 3em }\n"
    ".fields { columns: 80mm; column-gap: 8mm }\n"
    "table, figure { break-inside: avoid; width: 100%; margin: 0; padding-top: 1em }\n"
    "table { border-spacing: 0; table-layout: fixed }\n"
    "table:only-of-type { break-inside: auto }\n"
    "tr { break-inside: avoid }\n"
    "tr:has(td[colspan]) { break-after: avoid }\n"
    "thead th, figcaption { font-weight: 600; color: #111; border-bottom: 1px solid }\n"
    "th, td { text-align: left; vertical-align: top; padding: 1px 4px 1px 0;\n"
    "  border-bottom: 1px solid #ddd }\n"
    "th { font-weight: normal; color: #444 }\n"
    "th.inner { padding-left: 1em }\n"
    "svg { width: 100%; font-size: 12px }\n"
    "svg line { stroke: #ccc }\n"
    "svg path { fill: none; stroke: #0b5cad; stroke-width: 2 }\n"
    "</style>\n";

static void add_element(struct buffer *out, const char *tag, const char *text)
{
    buffer_printf(out, "<%s>", tag);
    xml_escape(out, text);
    buffer_printf(out, "</%.*s>", (int)strcspn(tag, " "), tag);
}

/* A printed sheet has no use for the file's path. */
static const char *without_path(const char *heading, const struct teds_files *files)
{
    for (size_t i = 0; i < files->count; i++) {
        size_t length = strlen(files->items[i].path);
        if (strncmp(heading, files->items[i].path, length) == 0 &&
            strncmp(heading + length, ": ", 2) == 0) {
            return heading + length + 2;
        }
    }
    return heading;
}

static void add_tables(struct buffer *out, const char *text, const struct teds_files *files)
{
    struct rows rows = rows_of(text);

    buffer_add_text(out, "<table>\n");
    for (size_t i = 0; i < rows.count; i++) {
        const struct row *row = &rows.items[i];

        if (row->indent == 0) {
            buffer_add_text(out, i > 0 ? "</table>\n<table>\n<thead><tr>" : "<thead><tr>");
            add_element(out, "th colspan=\"2\"", without_path(row->label, files));
            buffer_add_text(out, "</tr></thead>\n");
            continue;
        }
        buffer_add_text(out, "<tr>");
        if (row->value[0] == '\0') {
            add_element(out, "td colspan=\"2\"", row->label);
        } else {
            add_element(out, row->indent > 2 ? "th class=\"inner\"" : "th", row->label);
            add_element(out, "td", row->value);
        }
        buffer_add_text(out, "</tr>\n");
    }
    buffer_add_text(out, "</table>\n");
    rows_free(&rows);
}

static void add_article(struct buffer *out, const struct input *input, const char *text, bool first)
{
    struct sheet sheet = {0};

    input->family->sheet(&input->files, &sheet);
    const char *headline = sheet.headline.size > 0 ? sheet.headline.data : "Transducer data sheet";
    if (first) {
        buffer_add_text(out, head);
        add_element(out, "title", headline);
    }
    buffer_add_text(out, "\n<article>\n");
    add_element(out, "h1", headline);
    buffer_add_text(out, "\n<div class=\"fields\">\n");
    for (size_t i = 0; i < sheet.plot_count; i++) {
        html_plot(&sheet.plots[i], out);
    }
    add_tables(out, text, &input->files);
    buffer_add_text(out, "</div>\n</article>\n");
    sheet_free(&sheet);
}

bool html_sheet(const struct inputs *inputs, struct buffer *out, struct failure *failure)
{
    bool good = true;

    for (size_t i = 0; good && i < inputs->count; i++) {
        const struct input *input = &inputs->items[i];
        struct buffer text = {0};

        good = input->family->text(&input->files, &text, failure);
        if (good) {
            add_article(out, input, buffer_text(&text), i == 0);
        }
        buffer_free(&text);
    }
    buffer_add_text(out, "</html>\n");
    return good;
}
