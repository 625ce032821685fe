#ifndef _SNARL_LIBC_STDATOMIC_H
#define _SNARL_LIBC_STDATOMIC_H

#include_next <stdatomic.h>
#include <__gcc_atomics.h>

#ifdef _SNARL_LINUX_ATOMIC_H
#include <port/mixed-atomics.h>
#endif

#endif
