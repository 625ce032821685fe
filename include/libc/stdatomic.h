#ifndef _SNARL_LIBC_STDATOMIC_H
#define _SNARL_LIBC_STDATOMIC_H

#include_next <stdatomic.h>
#include <__gcc_atomics.h>
#include <port/print.h>

/* A weak exchange may fail although the values are equal. It is then only a load. */
#define __c11_atomic_compare_exchange_weak(p, expected, desired, success, failure)                     \
	(snarl_spurious() ? (__snarl_print("(a weak compare-exchange failed spuriously)\n"), (void)(desired), \
			     *(expected) = __c11_atomic_load(p, failure), (_Bool)0)                     \
			  : __c11_atomic_compare_exchange_strong(p, expected, desired, success, failure))

#ifdef _SNARL_LINUX_ATOMIC_H
#include <port/mixed-atomics.h>
#endif

#endif
