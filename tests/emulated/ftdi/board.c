#include "tests/emulated/ftdi/board.h"

#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const struct model models[] = {
    {"FT232R", "FT232R USB UART", 0x6001, 0x0600, 1, 0, 128, 256, false, false, false},
    {"FT2232D", "Dual RS232", 0x6010, 0x0500, 2, 1, 128, 384, false, true, false},
    {"FT2232H", "Dual RS232-HS", 0x6010, 0x0700, 2, 2, 4096, 4096, true, true, false},
    {"FT4232H", "Quad RS232-HS", 0x6011, 0x0800, 4, 2, 2048, 2048, true, false, false},
    {"FT232H", "Single RS232-HS", 0x6014, 0x0900, 1, 1, 1024, 1024, true, true, true},
};

const struct model *board_model(int board)
{
    char name[MAX_SETTING];

    if (!board_text(board, "model", name)) {
        return NULL;
    }
    for (size_t i = 0; i < sizeof models / sizeof models[0]; i++) {
        if (strcmp(name, models[i].name) == 0) {
            return &models[i];
        }
    }
    return NULL;
}

void board_path(int board, const char *name, char path[PATH_MAX])
{
    const char *folder = getenv("FTDI_BOARDS");

    snprintf(path, PATH_MAX, "%s/%d/%s", folder != NULL ? folder : "/nonexistent", board, name);
}

bool board_has(int board, const char *name)
{
    char path[PATH_MAX];

    board_path(board, name, path);
    return access(path, F_OK) == 0;
}

bool board_text(int board, const char *name, char text[MAX_SETTING])
{
    char path[PATH_MAX];

    board_path(board, name, path);
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return false;
    }
    ssize_t size = read(file, text, MAX_SETTING - 1);
    close(file);
    text[size > 0 ? size : 0] = '\0';
    return size > 0;
}

unsigned long board_number(int board, const char *name, unsigned long otherwise)
{
    char text[MAX_SETTING];

    return board_text(board, name, text) ? strtoul(text, NULL, 10) : otherwise;
}

static bool unplug_if_due(int board, const char *event)
{
    char awaited[MAX_SETTING];
    char from[PATH_MAX];
    char to[PATH_MAX];

    if (!board_text(board, "unplug_at", awaited) || strncmp(event, awaited, strlen(awaited)) != 0) {
        return false;
    }
    board_path(board, "unplug_at", from);
    board_path(board, "unplugged", to);
    return rename(from, to) == 0;
}

static int log_file(int board)
{
    static _Atomic int files[MAX_BOARDS];
    char path[PATH_MAX];

    if (files[board] <= 0) {
        board_path(board, "log", path);
        files[board] = open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0644);
    }
    return files[board];
}

bool board_log(int board, const char *format, ...)
{
    char event[MAX_SETTING];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(event, sizeof event, format, arguments);
    va_end(arguments);

    if (dprintf(log_file(board), "%s\n", event) < 0) {
        /* A violation must not go unseen. */
        perror("the emulated board's log");
        abort();
    }
    return unplug_if_due(board, event);
}

uint64_t host_ns(clockid_t clock)
{
    struct timespec now;

    clock_gettime(clock, &now);
    return (uint64_t)now.tv_sec * 1000000000U + (uint64_t)now.tv_nsec;
}
