/*
 * modbus_peer REGISTERS SECONDS: a libmodbus server and its client, in two processes on loopback.
 * Prints the round trips a second.
 */
#include "support/clock.h"

#include <modbus/modbus.h>

#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static int serve(modbus_t *server, int listener)
{
    modbus_mapping_t *registers = modbus_mapping_new(0, 0, MODBUS_MAX_READ_REGISTERS, 0);
    uint8_t request[MODBUS_TCP_MAX_ADU_LENGTH];

    modbus_tcp_accept(server, &listener);
    for (int size = modbus_receive(server, request); size > 0;
         size = modbus_receive(server, request)) {
        modbus_reply(server, request, size, registers);
    }
    return 0;
}

int main(int argc, char **argv)
{
    modbus_t *server = modbus_new_tcp("127.0.0.1", 0);
    int listener = modbus_tcp_listen(server, 1);
    struct sockaddr_in address = {0};
    socklen_t size = sizeof address;

    if (argc != 3 || getsockname(listener, (struct sockaddr *)&address, &size) != 0) {
        return 1;
    }
    if (fork() == 0) {
        return serve(server, listener);
    }

    modbus_t *client = modbus_new_tcp("127.0.0.1", ntohs(address.sin_port));
    uint16_t registers[MODBUS_MAX_READ_REGISTERS];
    int count = (int)strtol(argv[1], NULL, 10);
    uint64_t length_ns = seconds_to_ns(strtod(argv[2], NULL));
    uint64_t trips = 0;

    modbus_connect(client);
    uint64_t start_ns = clock_steady_ns();
    for (; clock_steady_ns() - start_ns < length_ns; trips++) {
        if (modbus_read_registers(client, 0, count, registers) != count) {
            return 1;
        }
    }
    printf("%.0f\n", (double)trips * 1e9 / (double)(clock_steady_ns() - start_ns));
    modbus_close(client);
    wait(NULL);
    return 0;
}
