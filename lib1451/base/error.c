#include <lib1451/base.h>

struct wording {
    const char *name;
    const char *text;
};

static const struct wording wordings[] = {
    [IEEE1451_OK] = {"ok", "done"},
    [IEEE1451_PENDING] = {"pending", "the result comes later"},
    [IEEE1451_ERROR_ARGUMENT] = {"bad_argument", "an argument is missing or of the wrong type"},
    [IEEE1451_ERROR_NO_SPACE] = {"no_space", "there is not enough room"},
    [IEEE1451_ERROR_LENGTH] = {"bad_length", "the length is wrong"},
    [IEEE1451_ERROR_CHECKSUM] = {"bad_checksum", "the checksum is wrong"},
    [IEEE1451_ERROR_MALFORMED] = {"malformed", "the content is malformed"},
    [IEEE1451_ERROR_UNSUPPORTED] = {"unsupported", "the operation is not supported"},
    [IEEE1451_ERROR_RANGE] = {"out_of_range", "the value is out of range"},
    [IEEE1451_ERROR_NOT_FOUND] = {"not_found", "it does not exist"},
    [IEEE1451_ERROR_READ_ONLY] = {"read_only", "it cannot be written"},
    [IEEE1451_ERROR_STATE] = {"wrong_state", "that is not allowed in the present state"},
    [IEEE1451_ERROR_NO_VALUE] = {"no_value", "there is no value yet"},
    [IEEE1451_ERROR_BUSY] = {"busy", "too many requests are waiting"},
    [IEEE1451_ERROR_TIMEOUT] = {"timeout", "no answer came in time"},
    [IEEE1451_ERROR_ABSENT] = {"absent", "the STIM is absent"},
    [IEEE1451_ERROR_LINK] = {"link_failed", "the link failed"},
    [IEEE1451_ERROR_CANCELLED] = {"cancelled", "the operation was cancelled"},
    [IEEE1451_ERROR_VERIFY] = {"verify_failed", "what was written did not read back"},
    [IEEE1451_ERROR_OWNED] = {"owned", "a function block owns it"},
    [IEEE1451_ERROR_STALE] = {"stale", "the cookie or transaction is out of date"},
};

static const struct wording *wording_of(enum ieee1451_error error)
{
    static const struct wording unknown = {"unknown", "unknown error"};

    return (size_t)error < sizeof wordings / sizeof wordings[0] ? &wordings[error] : &unknown;
}

const char *ieee1451_error_name(enum ieee1451_error error)
{
    return wording_of(error)->name;
}

const char *ieee1451_error_text(enum ieee1451_error error)
{
    return wording_of(error)->text;
}
