#include "ncap/http/headers.h"

#include <string.h>

void header_copy(struct lws *wsi, enum lws_token_indexes token, struct buffer *out)
{
    int length = lws_hdr_total_length(wsi, token);

    if (length > 0) {
        char *text = buffer_extend(out, (size_t)length);
        memset(text, 0, (size_t)length);
        lws_hdr_copy(wsi, text, length + 1, token);
    }
}

bool header_holds(struct lws *wsi, enum lws_token_indexes token, const char *word)
{
    struct buffer value = {0};

    header_copy(wsi, token, &value);
    bool holds = value.size > 0 && strcasestr(value.data, word) != NULL;
    buffer_free(&value);
    return holds;
}

void header_copy_query(struct lws *wsi, struct request *request)
{
    char pair[4096];
    int size = 0;

    for (int index = 0; size >= 0; index++) {
        size = lws_hdr_copy_fragment(wsi, pair, sizeof pair, WSI_TOKEN_HTTP_URI_ARGS, index);
        if (size > 0) {
            request_add_query(request, pair, (size_t)size);
        }
    }
}
