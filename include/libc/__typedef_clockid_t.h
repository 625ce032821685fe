/* Takes the place of the toolchain's header, where a clock is a pointer. */
#ifndef _SNARL_LIBC___TYPEDEF_CLOCKID_T_H
#define _SNARL_LIBC___TYPEDEF_CLOCKID_T_H

typedef int clockid_t;

#endif
