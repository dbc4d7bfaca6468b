#include "tests/emulated/pins_client.h"

#include <stdbool.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

static bool connected(struct pins_client *client)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};

    if (client->socket < 0 && client->path != NULL) {
        strncpy(address.sun_path, client->path, sizeof address.sun_path - 1);
        client->socket = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
        if (connect(client->socket, (struct sockaddr *)&address, sizeof address) != 0) {
            pins_disconnect(client);
        }
    }
    return client->socket >= 0;
}

void pins_exchange(struct pins_client *client, uint8_t *levels, size_t count)
{
    if (!connected(client) || send(client->socket, levels, count, MSG_NOSIGNAL) != (ssize_t)count ||
        recv(client->socket, levels, count, MSG_WAITALL) != (ssize_t)count) {
        pins_disconnect(client);
        memset(levels, 0xFF, count);
    }
}

void pins_disconnect(struct pins_client *client)
{
    if (client->socket >= 0) {
        close(client->socket);
    }
    client->socket = -1;
}
