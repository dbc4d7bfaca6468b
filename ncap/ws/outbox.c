/*
 * libwebsockets keeps, without limit, whatever the socket does not take. So a message is handed
 * over only while it keeps nothing. That is safe outside its writeable callback too, on HTTP/1,
 * and saves an answer one turn of the loop.
 */
#include "ncap/ws/outbox.h"

#include "support/memory.h"

#include <stdlib.h>

struct letter {
    struct letter *next;
    struct buffer message;
    bool binary;
};

void message_begin(struct buffer *message)
{
    buffer_extend(message, LWS_PRE);
}

static void write_message(struct outbox *outbox, struct buffer *message, bool binary)
{
    if (!outbox->broken &&
        lws_write(outbox->wsi, (unsigned char *)message->data + LWS_PRE, message->size - LWS_PRE,
                  binary ? LWS_WRITE_BINARY : LWS_WRITE_TEXT) < 0) {
        outbox->broken = true;
        lws_set_timeout(outbox->wsi, PENDING_TIMEOUT_CLOSE_SEND, LWS_TO_KILL_ASYNC);
    }
}

static size_t weight(const struct letter *letter)
{
    return sizeof *letter + letter->message.size;
}

void outbox_ask_turn(struct outbox *outbox)
{
    if (outbox->wsi != NULL) {
        lws_callback_on_writable(outbox->wsi);
    }
}

void outbox_send(struct outbox *outbox, struct buffer *message, bool binary)
{
    if (outbox->wsi != NULL && outbox->first == NULL && !lws_partial_buffered(outbox->wsi)) {
        write_message(outbox, message, binary);
        buffer_free(message);
        return;
    }
    struct letter *letter = allocate(1, sizeof *letter);
    *letter = (struct letter){.message = *message, .binary = binary};
    *message = (struct buffer){0};
    if (outbox->first == NULL) {
        outbox->first = letter;
        outbox_ask_turn(outbox);
    } else {
        outbox->last->next = letter;
    }
    outbox->last = letter;
    outbox->size += weight(letter);
    *outbox->total += weight(letter);
}

static void drop_first(struct outbox *outbox)
{
    struct letter *letter = outbox->first;

    outbox->first = letter->next;
    outbox->size -= weight(letter);
    *outbox->total -= weight(letter);
    buffer_free(&letter->message);
    free(letter);
}

bool outbox_take(struct outbox *outbox, struct buffer *message)
{
    if (outbox->first == NULL) {
        return false;
    }
    const struct buffer *first = &outbox->first->message;
    buffer_truncate(message, 0);
    buffer_add(message, first->data + LWS_PRE, first->size - LWS_PRE);
    drop_first(outbox);
    return true;
}

bool outbox_drain(struct outbox *outbox)
{
    if (outbox->wsi == NULL) {
        return outbox->first == NULL;
    }
    while (outbox->first != NULL && !lws_partial_buffered(outbox->wsi)) {
        write_message(outbox, &outbox->first->message, outbox->first->binary);
        drop_first(outbox);
    }
    if (lws_partial_buffered(outbox->wsi)) {
        lws_callback_on_writable(outbox->wsi);
        return false;
    }
    return true;
}

void outbox_free(struct outbox *outbox)
{
    while (outbox->first != NULL) {
        drop_first(outbox);
    }
}
