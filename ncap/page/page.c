#include "ncap/page/page.h"

#include "ncap/api/embed.h"
#include "ncap/api/route.h"

#include <string.h>

#define DYGRAPHS "dygraph.min.js"

static const char headers[] =
    "Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'\r\n"
    "X-Frame-Options: DENY\r\n"
    "Referrer-Policy: no-referrer\r\n";

static const struct {
    const char *ending;
    const char *type;
} types[] = {
    {".html", "text/html; charset=utf-8"},
    {".css", "text/css; charset=utf-8"},
    {".js", "text/javascript; charset=utf-8"},
    {".svg", "image/svg+xml"},
};

static const char *type_of(const char *name)
{
    const char *ending = strrchr(name, '.');

    for (size_t i = 0; ending != NULL && i < COUNT_OF(types); i++) {
        if (strcmp(ending, types[i].ending) == 0) {
            return types[i].type;
        }
    }
    return BYTES_TYPE;
}

static void answer_file(struct request *request, const char *name)
{
    struct buffer path = {0};

    buffer_printf(&path, "%s%s", strcmp(name, DYGRAPHS) == 0 ? "" : "ncap/page/", name);
    const struct embedded_file *file = embedded_file(path.data);
    buffer_free(&path);
    if (file == NULL) {
        api_refuse(request, 404, "not_found", "the page has no file %s", name);
        return;
    }
    buffer_add_text(&request->headers, headers);
    buffer_add(&request->reply, file->data, file->size);
    api_answer(request, 200, type_of(name));
}

void get_page(struct request *request)
{
    answer_file(request, "index.html");
}

void get_page_file(struct request *request)
{
    answer_file(request, strrchr(buffer_text(&request->path), '/') + 1);
}
