#include "ncap/api/access.h"

#include "support/files.h"
#include "support/memory.h"
#include "support/version.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define FILE_LIMIT ((size_t)1024 * 1024)
#define FORMAT "ncap-tokens"
#define FORMAT_VERSION 1
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
#define SPACES " \t\r"
#define MOST_WORDS 3

/* Each request is compared with all of them, in full. */
#define MOST_TOKENS 256

/* These pass through a header and a query unchanged. */
#define SECRET_LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-._~"

struct words {
    const char *items[MOST_WORDS];
    size_t count; /* may be more than are kept */
};

static struct words split(char *line)
{
    struct words words = {0};
    char *rest = NULL;

    for (char *word = strtok_r(line, SPACES, &rest); word != NULL && word[0] != '#';
         word = strtok_r(NULL, SPACES, &rest)) {
        if (words.count < MOST_WORDS) {
            words.items[words.count] = word;
        }
        words.count++;
    }
    return words;
}

static bool check_version(const struct words *words, struct failure *failure)
{
    if (words->count != 2 || strcmp(words->items[0], FORMAT) != 0) {
        return fail(failure, "the file must start with '" FORMAT " %d'", FORMAT_VERSION);
    }
    return version_check("file of tokens", words->items[1], FORMAT_VERSION, failure);
}

static bool add_token(struct tokens *tokens, const struct words *words, struct failure *failure)
{
    bool writes = strcmp(words->items[0], "read-write") == 0;

    if (words->count != MOST_WORDS || (!writes && strcmp(words->items[0], "read-only") != 0)) {
        return fail(failure, "expected 'read-only NAME TOKEN' or 'read-write NAME TOKEN'");
    }
    const char *name = words->items[1];
    const char *secret = words->items[2];
    size_t length = strlen(secret);
    if (strlen(name) > TOKEN_NAME_MOST) {
        return fail(failure, "a name has at most %d bytes", TOKEN_NAME_MOST);
    }
    if (length < TOKEN_LEAST || length > TOKEN_MOST || strspn(secret, SECRET_LETTERS) != length) {
        return fail(failure, "a token has %d to %d letters, digits or any of -._~", TOKEN_LEAST,
                    TOKEN_MOST);
    }
    if (tokens->count == MOST_TOKENS) {
        return fail(failure, "a file may have at most %d tokens", MOST_TOKENS);
    }
    if (tokens_find(tokens, secret) != NULL) {
        return fail(failure, "the same token is on an earlier line");
    }
    tokens->items = reallocate(tokens->items, tokens->count + 1, sizeof *tokens->items);
    struct token *token = &tokens->items[tokens->count++];
    *token = (struct token){.rights = writes ? RIGHTS_WRITE : RIGHTS_READ};
    memcpy(token->name, name, strlen(name) + 1);
    memcpy(token->secret, secret, length + 1);
    return true;
}

static bool parse(struct tokens *tokens, struct buffer *text, const char *path,
                  struct failure *failure)
{
    char *rest = text->data;
    bool versioned = false;

    if (strlen(buffer_text(text)) != text->size) {
        return fail(failure, "%s: not UTF-8 text", path);
    }
    if (strncmp(buffer_text(text), BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0) {
        rest += strlen(BYTE_ORDER_MARK);
    }
    for (unsigned line = 1; rest != NULL; line++) {
        struct words words = split(strsep(&rest, "\n"));
        if (words.count == 0) {
            continue;
        }
        if (!(versioned ? add_token(tokens, &words, failure) : check_version(&words, failure))) {
            failure_prefix(failure, "%s:%u", path, line);
            return false;
        }
        versioned = true;
    }
    return tokens->count > 0 || fail(failure, "%s: holds no token", path);
}

bool tokens_read(struct tokens *tokens, const char *path, struct failure *failure)
{
    struct buffer text = {0};
    struct stat file;
    bool done = file_read(path, FILE_LIMIT, &text, failure) && parse(tokens, &text, path, failure);

    if (done && stat(path, &file) == 0 && (file.st_mode & (S_IROTH | S_IWOTH)) != 0) {
        report("warning: %s is open to every user of this machine; chmod 600 closes it", path);
    }
    buffer_free(&text);
    return done;
}

void tokens_free(struct tokens *tokens)
{
    free(tokens->items);
    *tokens = (struct tokens){0};
}

const struct token *tokens_find(const struct tokens *tokens, const char *secret)
{
    char padded[TOKEN_MOST + 1] = "";
    const struct token *found = NULL;

    /* One that is too long fills the last byte, and so fits none. */
    memcpy(padded, secret, strnlen(secret, sizeof padded));
    for (size_t i = 0; i < tokens->count; i++) {
        volatile int difference = 0;
        for (size_t k = 0; k < sizeof padded; k++) {
            difference |= padded[k] ^ tokens->items[i].secret[k];
        }
        if (difference == 0) {
            found = &tokens->items[i];
        }
    }
    return found;
}
