#ifndef _SNARL_LIBC_STDIO_H
#define _SNARL_LIBC_STDIO_H

#include_next <stdio.h>

/* The toolchain leaves these out, as it has no threads. */
void flockfile(FILE *stream);
void funlockfile(FILE *stream);

#endif
