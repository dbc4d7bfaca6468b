#include "teds/inputs/inputs.h"

#include "support/memory.h"
#include "teds/dot4/dot4.h"
#include "teds/set/dump.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct guess {
    const struct family *family;
    enum certainty certainty;
};

bool inputs_check(const struct inputs *inputs, struct failure *failure)
{
    const struct family *family =
        inputs->standard != NULL ? family_named(inputs->standard, failure) : &dot4_family;

    if (family == NULL || inputs->container == NULL) {
        return family != NULL;
    }
    if (family != &dot4_family) {
        return fail(failure, "--container is only for 1451.4");
    }
    return is_among(inputs->container, DOT4_CONTAINERS) ||
           fail(failure, "unknown container \"%s\"; allowed: %s", inputs->container,
                DOT4_CONTAINERS);
}

static struct guess guess_family(const struct inputs *inputs, const struct teds_file *file)
{
    struct guess best = {families[0], CERTAINTY_NONE};

    if (inputs->container != NULL) {
        return (struct guess){&dot4_family, CERTAINTY_SURE};
    }
    for (size_t i = 0; families[i] != NULL; i++) {
        if (inputs->standard != NULL && is_among(inputs->standard, families[i]->standards)) {
            return (struct guess){families[i], CERTAINTY_SURE};
        }
        enum certainty certainty = families[i]->recognise(file);
        if (certainty > best.certainty) {
            best = (struct guess){families[i], certainty};
        }
    }
    return best;
}

/* The family's files among the inputs from `first` on, which are made if need be. */
static struct teds_files *files_for(struct inputs *inputs, const struct family *family,
                                    size_t first, bool whole)
{
    for (size_t i = first; i < inputs->count; i++) {
        if (inputs->items[i].family == family && inputs->items[i].files.whole == whole) {
            return &inputs->items[i].files;
        }
    }
    inputs->items = reallocate(inputs->items, inputs->count + 1, sizeof *inputs->items);
    inputs->items[inputs->count] =
        (struct input){family, {.whole = whole, .standard = inputs->standard, .raw = inputs->raw}};
    return &inputs->items[inputs->count++].files;
}

/* A file that tells little goes with the surest of its neighbours. */
static void sort_files(struct inputs *inputs, const struct teds_files *files)
{
    struct guess surest = {families[0], CERTAINTY_NONE};
    size_t first = files->whole ? inputs->count : 0;

    for (size_t i = 0; i < files->count; i++) {
        struct guess guess = guess_family(inputs, &files->items[i]);
        surest = guess.certainty > surest.certainty ? guess : surest;
    }
    for (size_t i = 0; i < files->count; i++) {
        const struct teds_file *file = &files->items[i];
        struct guess guess = guess_family(inputs, file);
        const struct family *family =
            guess.certainty > CERTAINTY_POSSIBLE ? guess.family : surest.family;
        struct teds_files *sorted = files_for(inputs, family, first, files->whole);

        teds_files_add(sorted, file->path, buffer_bytes(&file->bytes));
        sorted->items[sorted->count - 1].container = inputs->container;
    }
}

static int is_dump(const struct dirent *entry)
{
    const char *dot = strrchr(entry->d_name, '.');

    return dot != NULL ? entry->d_name[0] != '.' && is_among(dot, ".bin .hex .ihex .ted")
                       : strcmp(entry->d_name, "eeprom") == 0;
}

static bool add_folder(struct inputs *inputs, const char *folder, struct failure *failure)
{
    struct dirent **entries;
    int count = scandir(folder, &entries, is_dump, versionsort);
    const char *separator = folder[strlen(folder) - 1] == '/' ? "" : "/";
    struct teds_files files = {.whole = true};

    if (count < 0) {
        return fail(failure, "%s: %s", folder, strerror(errno));
    }
    bool good = count > 0 || fail(failure, "%s: holds no .bin, .hex, .ihex or .ted files", folder);
    for (int i = 0; i < count; i++) {
        struct buffer path = {0};
        struct buffer bytes = {0};
        buffer_printf(&path, "%s%s%s", folder, separator, entries[i]->d_name);
        good = good && dump_read(path.data, &bytes, failure);
        teds_files_add(&files, path.data, buffer_bytes(&bytes));
        buffer_free(&bytes);
        buffer_free(&path);
        free(entries[i]);
    }
    free(entries);
    if (good) {
        sort_files(inputs, &files);
    }
    teds_files_free(&files);
    return good;
}

static void add_roots(struct buffer *list, const char *roots)
{
    while (*roots != '\0') {
        struct buffer tag = {0};
        int length = (int)strcspn(roots, " ");

        buffer_printf(&tag, "<%.*s>", length, roots);
        if (strstr(buffer_text(list), tag.data) == NULL) {
            buffer_printf(list, "%s%s", list->size > 0 ? " or " : "", tag.data);
        }
        buffer_free(&tag);
        roots += length + (roots[length] == ' ');
    }
}

struct xml_element *open_description(const char *path, struct ieee1451_bytes content,
                                     const char *standard, const struct family **family,
                                     struct failure *failure)
{
    const char *name = strcmp(path, "-") == 0 ? "standard input" : path;
    struct xml_element *root = xml_open_bytes(name, content, NULL, failure);
    struct buffer allowed = {0};

    if (root == NULL) {
        return NULL;
    }
    for (size_t i = 0; families[i] != NULL; i++) {
        const char *roots = families[i]->roots;
        if (standard != NULL && !is_among(standard, families[i]->standards)) {
            continue;
        }
        /* Unlike a standard's name, an element's must have the right case. */
        if (is_among(root->name, roots) && strstr(roots, root->name) != NULL) {
            buffer_free(&allowed);
            *family = families[i];
            return root;
        }
        add_roots(&allowed, roots);
    }
    xml_refuse(root, NULL, "the root element is <%.60s>; %s%s%sit must be %s", root->name,
               standard != NULL ? "for " : "", standard != NULL ? standard : "",
               standard != NULL ? " " : "", buffer_text(&allowed));
    buffer_free(&allowed);
    xml_close(root, failure);
    return NULL;
}

static bool add_description(struct inputs *inputs, const char *path, struct ieee1451_bytes content,
                            struct failure *failure)
{
    const struct family *family = NULL;
    struct xml_element *root = open_description(path, content, inputs->standard, &family, failure);
    struct build_request request = {.standard = inputs->standard};
    struct teds_files built = {0};
    bool good = root != NULL && family->build(root, &request, &built, failure);
    size_t first = inputs->count;

    for (size_t i = 0; good && i < built.count; i++) {
        struct buffer name = {0};
        buffer_printf(&name, "%s/%s", path, built.items[i].path);
        teds_files_add(files_for(inputs, family, first, true), name.data,
                       buffer_bytes(&built.items[i].bytes));
        buffer_free(&name);
    }
    teds_files_free(&built);
    return good;
}

static bool add_dump(struct inputs *inputs, const char *path, struct ieee1451_bytes content,
                     struct failure *failure)
{
    struct teds_file file = {.path = copy_text(path)};
    bool good = dump_parse(path, content, &file.bytes, failure);

    if (good) {
        sort_files(inputs, &(struct teds_files){.items = &file, .count = 1});
    }
    free(file.path);
    buffer_free(&file.bytes);
    return good;
}

bool inputs_add(struct inputs *inputs, const char *path, struct failure *failure)
{
    struct buffer content = {0};
    struct stat status;

    if (strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
        return add_folder(inputs, path, failure);
    }
    bool good = file_read(path, XML_MAX_SIZE, &content, failure);
    if (good) {
        struct ieee1451_bytes bytes = buffer_bytes(&content);
        good = dump_is_xml(bytes) ? add_description(inputs, path, bytes, failure)
                                  : add_dump(inputs, path, bytes, failure);
    }
    buffer_free(&content);
    return good;
}

void inputs_free(struct inputs *inputs)
{
    for (size_t i = 0; i < inputs->count; i++) {
        teds_files_free(&inputs->items[i].files);
    }
    free(inputs->items);
    inputs->items = NULL;
    inputs->count = 0;
}
