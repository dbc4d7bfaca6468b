#include "ncap/scenario/suite.h"

#include "ncap/assembly/assembly.h"
#include "support/files.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define LARGEST_NET (16 << 20)

static bool read_file(struct scenario *scenario, const char *path, struct failure *failure)
{
    struct buffer content = {0};
    bool ok = file_read(path, SCENARIO_MAX_SIZE, &content, failure) &&
              scenario_read(scenario, path, buffer_bytes(&content), failure);

    buffer_free(&content);
    return ok;
}

static bool read_setup(struct scenario *scenario, const char *path, struct failure *failure)
{
    if (!read_file(scenario, path, failure)) {
        return false;
    }
    if (scenario->tests.count > 0) {
        failure_set(failure, "a test belongs in a scenario, not in its setup");
        return fail_at(&scenario->tests.items[0].origin, failure);
    }
    return true;
}

static bool check_site(const struct scenario_site *named, struct failure *failure)
{
    struct site site;

    site_init(&site);
    bool ok = site_load(&site, named->path, failure);
    site_free(&site);
    return ok || fail_at(&named->origin, failure);
}

/* What is in a net is left to the site, since a test may well expect it to be refused. */
static bool read_nets(struct block *blocks, size_t count, struct failure *failure)
{
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < blocks[i].count; j++) {
            struct step *step = &blocks[i].steps[j];
            if (step->path != NULL && !file_read(step->path, LARGEST_NET, &step->body, failure)) {
                return fail_at(&step->origin, failure);
            }
        }
    }
    return true;
}

static bool read_named_files(struct scenario *scenario, struct failure *failure)
{
    for (size_t i = 0; i < scenario->site_count; i++) {
        if (!check_site(&scenario->sites[i], failure)) {
            return false;
        }
    }
    return read_nets(&scenario->before, 1, failure) &&
           read_nets(scenario->lists.items, scenario->lists.count, failure) &&
           read_nets(scenario->tests.items, scenario->tests.count, failure);
}

static char *setup_beside(const char *path)
{
    const char *slash = strrchr(path, '/');
    struct buffer setup = {0};
    struct stat status;

    buffer_printf(&setup, "%.*s" SETUP_NAME, slash != NULL ? (int)(slash + 1 - path) : 0, path);
    if (lstat(setup.data, &status) != 0) {
        buffer_free(&setup);
        return NULL;
    }
    return setup.data;
}

static bool add_file(struct suite *suite, const char *path, const char *setup,
                     struct failure *failure)
{
    suite->files = reallocate(suite->files, suite->count + 1, sizeof *suite->files);
    struct suite_file *file = &suite->files[suite->count++];

    *file = (struct suite_file){
        .path = copy_text(path),
        .setup = setup != NULL ? copy_text(setup) : setup_beside(path),
    };
    return (file->setup == NULL || read_setup(&file->scenario, file->setup, failure)) &&
           read_file(&file->scenario, file->path, failure) &&
           scenario_finish(&file->scenario, failure) && read_named_files(&file->scenario, failure);
}

/* Editors and file managers leave hidden files with the same ending. */
static int is_scenario(const struct dirent *entry)
{
    const char *ending = strrchr(entry->d_name, '.');

    return entry->d_name[0] != '.' && ending != NULL && strcasecmp(ending, SCENARIO_ENDING) == 0;
}

static bool add_folder(struct suite *suite, const char *folder, const char *setup,
                       struct failure *failure)
{
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_scenario, versionsort);

    if (count < 0) {
        return fail(failure, "%s: %s", folder, strerror(errno));
    }
    bool ok =
        count > 0 ||
        fail(failure, "%s: there are no tests; no file here ends in " SCENARIO_ENDING, folder);
    for (int i = 0; i < count; i++) {
        struct buffer path = {0};
        buffer_printf(&path, "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/",
                      entries[i]->d_name);
        ok = ok && add_file(suite, path.data, setup, failure);
        buffer_free(&path);
        free(entries[i]);
    }
    free((void *)entries);
    return ok;
}

bool suite_add(struct suite *suite, const char *path, const char *setup, struct failure *failure)
{
    struct stat status;

    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
        return add_folder(suite, path, setup, failure);
    }
    return add_file(suite, path, setup, failure);
}

void suite_free(struct suite *suite)
{
    for (size_t i = 0; i < suite->count; i++) {
        scenario_free(&suite->files[i].scenario);
        free(suite->files[i].path);
        free(suite->files[i].setup);
    }
    free(suite->files);
}
