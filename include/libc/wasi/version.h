/* Takes the place of the toolchain's header, so that <sys/socket.h> can be included. No socket call has a definition. */
#define __wasip2__
