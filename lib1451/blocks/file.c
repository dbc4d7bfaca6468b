#include "private.h"

#include <string.h>

enum mode {
    CLOSED,
    READING,
    WRITING
};

void ieee1451_file_init(struct ieee1451_file *file, struct ieee1451_object *owner, const char *name,
                        struct ieee1451_bytes content)
{
    *file = (struct ieee1451_file){.content = content};
    ieee1451_object_init(&file->object, &ieee1451_file_class, name);
    ieee1451_object_register(owner, &file->object);
}

static enum ieee1451_error get_size(struct ieee1451_object *object, struct ieee1451_call *call)
{
    const struct ieee1451_file *file = (struct ieee1451_file *)object;

    return ieee1451_call_return(call, ieee1451_argument_integer((int64_t)file->content.size));
}

static enum ieee1451_error open_file(struct ieee1451_object *object, struct ieee1451_call *call)
{
    struct ieee1451_file *file = (struct ieee1451_file *)object;
    bool writing = call->operation == IEEE1451_OP_OPEN_FOR_WRITE;

    if (writing && (file->draft == NULL || file->commit == NULL)) {
        return IEEE1451_ERROR_READ_ONLY;
    }
    file->mode = writing ? WRITING : READING;
    file->position = 0;
    return ieee1451_call_return(call, ieee1451_argument_integer(++file->transaction));
}

static enum ieee1451_error check_open(const struct ieee1451_file *file,
                                      const struct ieee1451_call *call, enum mode mode)
{
    if (file->mode == CLOSED || call->in.items[0].as.integer != file->transaction) {
        return IEEE1451_ERROR_STALE;
    }
    return file->mode == mode ? IEEE1451_OK : IEEE1451_ERROR_STATE;
}

static enum ieee1451_error read_file(struct ieee1451_object *object, struct ieee1451_call *call)
{
    struct ieee1451_file *file = (struct ieee1451_file *)object;
    enum ieee1451_error error = check_open(file, call, READING);
    int64_t most = call->in.items[1].as.integer;

    if (error != IEEE1451_OK || most <= 0) {
        return error != IEEE1451_OK ? error : IEEE1451_ERROR_ARGUMENT;
    }
    /* The owner may have changed the content since the last read. */
    size_t left = file->position < file->content.size ? file->content.size - file->position : 0;
    size_t size = (uint64_t)most < left ? (size_t)most : left;
    const uint8_t *start = size > 0 ? file->content.data + file->position : NULL;
    file->position += size;
    return ieee1451_call_return(call, ieee1451_argument_octets(start, size));
}

static enum ieee1451_error write_file(struct ieee1451_object *object, struct ieee1451_call *call)
{
    struct ieee1451_file *file = (struct ieee1451_file *)object;
    enum ieee1451_error error = check_open(file, call, WRITING);
    struct ieee1451_bytes piece = call->in.items[1].as.bytes;

    if (error != IEEE1451_OK || piece.size == 0) {
        return error;
    }
    if (piece.size > file->capacity - file->position) {
        /* With a piece missing, the draft must never be committed. */
        file->mode = CLOSED;
        return IEEE1451_ERROR_NO_SPACE;
    }
    memcpy(file->draft + file->position, piece.data, piece.size);
    file->position += piece.size;
    return IEEE1451_OK;
}

static enum ieee1451_error close_file(struct ieee1451_object *object, struct ieee1451_call *call)
{
    struct ieee1451_file *file = (struct ieee1451_file *)object;
    enum mode mode = (enum mode)file->mode;
    enum ieee1451_error error = check_open(file, call, mode);

    if (error != IEEE1451_OK) {
        return error;
    }
    file->mode = CLOSED;
    return mode == WRITING ? file->commit(file, file->position, call) : IEEE1451_OK;
}

static const struct ieee1451_method methods[] = {
    {IEEE1451_OP_GET_FILE_SIZE, false, "GetFileSize", "", get_size},
    {IEEE1451_OP_OPEN_FOR_READ, true, "OpenForRead", "", open_file},
    {IEEE1451_OP_OPEN_FOR_WRITE, true, "OpenForWrite", "", open_file},
    {IEEE1451_OP_READ_FILE, false, "Read", "ii", read_file},
    {IEEE1451_OP_WRITE_FILE, true, "Write", "io", write_file},
    {IEEE1451_OP_CLOSE, true, "Close", "i", close_file},
    {0},
};

const struct ieee1451_class ieee1451_file_class = {
    .name = "File",
    .id = "1.1.2.3",
    .parent = &ieee1451_component_class,
    .methods = methods,
};
