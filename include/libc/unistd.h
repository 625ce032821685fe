#ifndef _SNARL_LIBC_UNISTD_H
#define _SNARL_LIBC_UNISTD_H

#include_next <unistd.h>

/* The toolchain leaves these out. */
unsigned alarm(unsigned seconds);
int pause(void);
pid_t gettid(void);
long syscall(long number, ...);

#endif
