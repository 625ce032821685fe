#ifndef _SNARL_LIBC_STDATOMIC_H
#define _SNARL_LIBC_STDATOMIC_H

#include_next <stdatomic.h>

#ifdef _SNARL_LINUX_ATOMIC_H
#include <port/mixed-atomics.h>
#endif

#endif
