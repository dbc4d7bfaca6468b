/*
 * The STIM's end of a pins: socket, for a simulator to call. It serves one NCAP after another. A
 * process has one such socket, and a failure ends the process with a message.
 */
#ifndef STIM_HDL_COSIM_PINS_SOCKET_H
#define STIM_HDL_COSIM_PINS_SOCKET_H

/* Listens on the path in $PINS_SOCKET, which SIGINT and SIGTERM remove again. */
void pins_socket_listen(void);

/* Waits for the NCAP's next levels. When it hangs up, its lines return to rest. */
int pins_socket_receive(void);

/* Gives the STIM's levels. Call it once after each pins_socket_receive(). */
void pins_socket_answer(int levels);

#endif
