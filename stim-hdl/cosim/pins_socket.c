#include "pins_socket.h"

#include <errno.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

/* DCLK, NIOE and NTRIG high. */
#define AT_REST 0x19

static struct sockaddr_un address = {.sun_family = AF_UNIX};
static int listener = -1;
static int ncap = -1;

/* What the NCAP sent ahead. Each answer replaces its question, and they go back together. */
static unsigned char batch[4096];
static size_t batch_size;
static size_t answered;

static _Noreturn void give_up(const char *subject, const char *cause)
{
    fprintf(stderr, "%s: %s\n", subject, cause);
    exit(EXIT_FAILURE);
}

static void stop(int signal_number)
{
    (void)signal_number;
    unlink(address.sun_path);
    _exit(EXIT_SUCCESS);
}

/* A socket that a killed simulator left behind refuses connections. */
static bool path_is_stale(void)
{
    struct stat file;

    if (lstat(address.sun_path, &file) != 0 || !S_ISSOCK(file.st_mode)) {
        return false;
    }
    int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0);
    bool refused =
        connect(probe, (struct sockaddr *)&address, sizeof address) != 0 && errno == ECONNREFUSED;
    close(probe);
    return refused;
}

void pins_socket_listen(void)
{
    const char *path = getenv("PINS_SOCKET");

    if (path == NULL || *path == '\0') {
        give_up("PINS_SOCKET", "it must name the socket to listen on");
    }
    if (strlen(path) >= sizeof address.sun_path) {
        give_up(path, "too long for the path of a socket");
    }
    memcpy(address.sun_path, path, strlen(path) + 1);
    if (path_is_stale()) {
        unlink(path);
    }
    listener = socket(AF_UNIX, SOCK_STREAM, 0);
    if (listener < 0 || bind(listener, (struct sockaddr *)&address, sizeof address) != 0 ||
        listen(listener, SOMAXCONN) != 0) {
        give_up(path, strerror(errno));
    }
    signal(SIGINT, stop);
    signal(SIGTERM, stop);
    /* The simulator's own printing shares this stream, and should not wait in it. */
    setvbuf(stdout, NULL, _IOLBF, 0);
    fprintf(stderr, "listening on pins:%s\n", path);
}

int pins_socket_receive(void)
{
    if (answered < batch_size) {
        return batch[answered];
    }
    if (ncap < 0 && (ncap = accept(listener, NULL, NULL)) < 0) {
        give_up(address.sun_path, strerror(errno));
    }
    ssize_t size = recv(ncap, batch, sizeof batch, 0);
    if (size <= 0) {
        close(ncap);
        ncap = -1;
        return AT_REST;
    }
    batch_size = (size_t)size;
    answered = 0;
    return batch[0];
}

void pins_socket_answer(int levels)
{
    if (ncap < 0) {
        return;
    }
    batch[answered++] = (unsigned char)levels;
    if (answered == batch_size) {
        /* If the NCAP has gone, the next receive finds out. */
        (void)send(ncap, batch, batch_size, MSG_NOSIGNAL);
    }
}
