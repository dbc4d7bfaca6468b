#include "teds/inputs/leftovers.h"

#include <string.h>

struct built {
    const struct family *family;
    const char *path;
};

static bool is_built(const struct input *input, const char *path)
{
    return input->files.whole && input->family->is_built_name(strrchr(path, '/') + 1);
}

/* A sensor's 1451.4 record, whose name no STIM or TIM has, may lie beside the TEDS of one. */
static bool clash(struct built one, struct built other)
{
    if (one.family == other.family) {
        return strcmp(strrchr(one.path, '.'), strrchr(other.path, '.')) != 0;
    }
    return one.family->is_built_name("meta.bin") && other.family->is_built_name("meta.bin");
}

static struct built first_built(const struct input *input)
{
    for (size_t i = 0; i < input->files.count; i++) {
        if (is_built(input, input->files.items[i].path)) {
            return (struct built){input->family, input->files.items[i].path};
        }
    }
    return (struct built){0};
}

static const char *first_clash(struct built with, const struct input *input)
{
    for (size_t i = 0; with.path != NULL && i < input->files.count; i++) {
        const char *path = input->files.items[i].path;
        if (is_built(input, path) && clash(with, (struct built){input->family, path})) {
            return path;
        }
    }
    return NULL;
}

void check_leftovers(const struct input *inputs, size_t count, struct tally *tally)
{
    for (size_t i = 0; i < count; i++) {
        struct built first = first_built(&inputs[i]);

        for (size_t k = i; k < count; k++) {
            const char *other = first_clash(first, &inputs[k]);
            if (other != NULL) {
                tally_note(tally, SEVERITY_ERROR, other,
                           "it is of another %s than %s, so one is left from an earlier build; "
                           "give each its own folder",
                           k == i ? "format" : "standard", first.path);
                return;
            }
        }
    }
}
