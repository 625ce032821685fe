#ifndef _SNARL_LIBC_ERRNO_H
#define _SNARL_LIBC_ERRNO_H

#include <port/errno.h>
#include <sys/cdefs.h>

int *__errno_location(void);
#define errno (*__errno_location())

#endif
