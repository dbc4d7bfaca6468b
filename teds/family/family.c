#include "teds/family/family.h"

#include "support/memory.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool is_among(const char *word, const char *words)
{
    while (words != NULL && *words != '\0') {
        size_t length = strcspn(words, " ");
        if (length == strlen(word) && strncasecmp(word, words, length) == 0) {
            return true;
        }
        words += length + strspn(words + length, " ");
    }
    return false;
}

void teds_files_add(struct teds_files *files, const char *path, struct ieee1451_bytes bytes)
{
    struct teds_file file = {.path = copy_text(path)};

    buffer_add(&file.bytes, bytes.size > 0 ? bytes.data : (const uint8_t *)"", bytes.size);
    files->items = reallocate(files->items, files->count + 1, sizeof *files->items);
    files->items[files->count++] = file;
}

void teds_files_free(struct teds_files *files)
{
    for (size_t i = 0; i < files->count; i++) {
        free(files->items[i].path);
        buffer_free(&files->items[i].bytes);
    }
    free(files->items);
    *files = (struct teds_files){0};
}

void tally_note(struct tally *tally, enum severity severity, const char *path, const char *format,
                ...)
{
    struct buffer message = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    finding_report(&(struct finding){.severity = severity, .message = message.data}, path);
    buffer_free(&message);
    tally->errors += severity == SEVERITY_ERROR;
    tally->warnings += severity != SEVERITY_ERROR;
}

struct plot *sheet_add_plot(struct sheet *sheet)
{
    sheet->plots = reallocate(sheet->plots, sheet->plot_count + 1, sizeof *sheet->plots);
    sheet->plots[sheet->plot_count] = (struct plot){0};
    return &sheet->plots[sheet->plot_count++];
}

void sheet_free(struct sheet *sheet)
{
    for (size_t i = 0; i < sheet->plot_count; i++) {
        buffer_free(&sheet->plots[i].title);
        buffer_free(&sheet->plots[i].x_label);
        buffer_free(&sheet->plots[i].y_label);
    }
    free(sheet->plots);
    buffer_free(&sheet->headline);
    *sheet = (struct sheet){0};
}
