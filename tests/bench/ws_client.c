/*
 * A WebSocket client as lean as libmodbus's own: blocking reads on one socket.
 *
 *     ws_client PORT SECONDS live      reads a second, and the 50th, 99th and 99.9th percentile in
 * us ws_client PORT SECONDS stream    values a second, and samples lost
 */
#include "support/clock.h"
#include "support/memory.h"

#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define INBOX_SIZE (16 << 20)
#define TEXT_FRAME 0x81
#define BINARY_FRAME 0x82

static int peer;
static uint8_t inbox[INBOX_SIZE];
static size_t taken;
static size_t filled;

static void insist(bool holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "ws_client: %s\n", what);
        exit(EXIT_FAILURE);
    }
}

static const uint8_t *take(size_t size)
{
    if (filled - taken < size) {
        memmove(inbox, inbox + taken, filled - taken);
        filled -= taken;
        taken = 0;
    }
    while (filled - taken < size) {
        ssize_t got = read(peer, inbox + filled, sizeof inbox - filled);
        insist(got > 0, "the server hung up");
        filled += (size_t)got;
    }
    taken += size;
    return inbox + taken - size;
}

static struct ieee1451_bytes receive(uint8_t *kind)
{
    const uint8_t *head = take(2);
    size_t size = head[1];

    *kind = head[0];
    if (size >= 126) {
        size_t width = size == 126 ? 2 : 8;
        const uint8_t *digits = take(width);
        size = 0;
        for (size_t i = 0; i < width; i++) {
            size = size << 8 | digits[i];
        }
    }
    return (struct ieee1451_bytes){take(size), size};
}

/* Shorter than 126 bytes, and masked with zeros. */
static void send_text(const char *text)
{
    size_t length = strlen(text);
    uint8_t frame[132] = {TEXT_FRAME, (uint8_t)(0x80 | length)};

    memcpy(frame + 6, text, length + 1);
    insist(write(peer, frame, 6 + length) == (ssize_t)(6 + length), "cannot send");
}

static void open_socket(uint16_t port)
{
    const struct sockaddr_in address = {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
    int on = 1;

    peer = socket(AF_INET, SOCK_STREAM, 0);
    setsockopt(peer, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    insist(connect(peer, (const struct sockaddr *)&address, sizeof address) == 0, "cannot connect");
    dprintf(peer, "GET /api/v1/ws HTTP/1.1\r\nHost: 127.0.0.1\r\nUpgrade: websocket\r\n"
                  "Connection: Upgrade\r\nSec-WebSocket-Version: 13\r\n"
                  "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n");
    while (taken < 4 || memcmp(inbox + taken - 4, "\r\n\r\n", 4) != 0) {
        if (filled == taken) {
            ssize_t got = read(peer, inbox + filled, 1);
            insist(got == 1, "no handshake");
            filled++;
        }
        taken++;
    }
}

static int compare(const void *first, const void *second)
{
    return (*(const double *)first > *(const double *)second) -
           (*(const double *)first < *(const double *)second);
}

static void read_live(uint64_t length_ns)
{
    enum {
        MOST_READS = 1 << 22
    };
    double *delays = allocate(MOST_READS, sizeof *delays);
    uint64_t start_ns = clock_steady_ns();
    uint64_t at_ns = start_ns;
    size_t count = 0;

    while (at_ns - start_ns < length_ns && count < MOST_READS) {
        uint8_t kind = 0;
        send_text("{\"id\":1,\"path\":\"/api/v1/stims/1/channels/1/value\"}");
        struct ieee1451_bytes answer = receive(&kind);
        insist(memmem(answer.data, answer.size, "293.15", 6) != NULL, "a wrong answer");
        uint64_t now_ns = clock_steady_ns();
        delays[count++] = (double)(now_ns - at_ns) / 1e3;
        at_ns = now_ns;
    }
    qsort(delays, count, sizeof *delays, compare);
    printf("%.0f %.1f %.1f %.1f\n", (double)count * 1e9 / (double)(at_ns - start_ns),
           delays[count / 2], delays[count * 99 / 100], delays[count * 999 / 1000]);
    free(delays);
}

struct tally {
    uint64_t values;
    uint64_t lost;
    uint64_t next_sequence;
    double sum;
};

/* The form in docs/websocket.md, for one channel, on a little-endian machine. */
static void count_samples(struct ieee1451_bytes message, struct tally *tally)
{
    uint32_t width = 0;

    for (const uint8_t *at = message.data + 8; at < message.data + message.size;) {
        if (at[0] == 1) {
            uint64_t sequence = 0;
            memcpy(&width, at + 4, sizeof width);
            memcpy(&sequence, at + 8, sizeof sequence);
            tally->lost += tally->next_sequence > 0 ? sequence - tally->next_sequence : 0;
            tally->next_sequence = sequence;
            at += 16 + (at[2] | at[3] << 8);
            continue;
        }
        for (uint32_t i = 0; i < width; i++) {
            double value = 0;
            memcpy(&value, at + 12 + i * sizeof value, sizeof value);
            tally->sum += value;
        }
        tally->values += width;
        tally->next_sequence++;
        at += 12 + width * sizeof(double);
    }
}

static void read_stream(uint64_t length_ns)
{
    struct tally tally = {0};
    uint64_t start_ns = clock_steady_ns();

    send_text("{\"id\":1,\"subscribe\":\"1/1\",\"rate\":\"max\",\"format\":\"binary\"}");
    while (clock_steady_ns() - start_ns < length_ns) {
        uint8_t kind = 0;
        struct ieee1451_bytes message = receive(&kind);
        if (kind == BINARY_FRAME) {
            count_samples(message, &tally);
        }
    }
    double mean = tally.sum / (double)tally.values;
    insist(mean > 293.14 && mean < 293.16, "wrong values");
    printf("%.0f %llu\n", (double)tally.values * 1e9 / (double)(clock_steady_ns() - start_ns),
           (unsigned long long)tally.lost);
}

int main(int argc, char **argv)
{
    insist(argc == 4, "give PORT SECONDS live|stream");
    open_socket((uint16_t)strtol(argv[1], NULL, 10));
    (strcmp(argv[3], "live") == 0 ? read_live : read_stream)(seconds_to_ns(strtod(argv[2], NULL)));
    return 0;
}
