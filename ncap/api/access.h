/* Who may do what: the tokens, and the file that they come from. */
#ifndef NCAP_API_ACCESS_H
#define NCAP_API_ACCESS_H

#include "support/buffer.h"

#define TOKEN_LEAST 16
#define TOKEN_MOST 128
#define TOKEN_NAME_MOST 64

enum rights {
    RIGHTS_NONE,
    RIGHTS_READ,
    RIGHTS_WRITE
};

struct token {
    char name[TOKEN_NAME_MOST + 1];
    char secret[TOKEN_MOST + 1]; /* padded with zeros */
    enum rights rights;
};

/* Start from {0}. */
struct tokens {
    struct token *items;
    size_t count;
};

/* See docs/server.md for the format. No failure quotes the file, since it holds secrets. */
bool tokens_read(struct tokens *tokens, const char *path, struct failure *failure);
void tokens_free(struct tokens *tokens);

/* NULL if there is none. The time taken says nothing about how near a guess came. */
const struct token *tokens_find(const struct tokens *tokens, const char *secret);

#endif
