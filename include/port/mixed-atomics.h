/* Linux and C11 share five names, with the arguments swapped. With both in a file, the types decide. */
#ifndef _SNARL_PORT_MIXED_ATOMICS_H
#define _SNARL_PORT_MIXED_ATOMICS_H

#define __snarl_if_linux(b, yes, no) _Generic((b), atomic_t *: (yes), default: (no))
#define __snarl_fetch(op, a, b)                                                                          \
	__snarl_if_linux(b, (atomic_fetch_##op)(__snarl_if_linux(b, a, 0), __snarl_if_linux(b, b, 0)),   \
			 __c11_atomic_fetch_##op(__snarl_if_linux(b, (_Atomic int *)0, a),               \
						 __snarl_if_linux(b, 0, b), __ATOMIC_SEQ_CST))

#undef atomic_fetch_add
#undef atomic_fetch_sub
#undef atomic_fetch_and
#undef atomic_fetch_or
#undef atomic_fetch_xor
#define atomic_fetch_add(a, b) __snarl_fetch(add, a, b)
#define atomic_fetch_sub(a, b) __snarl_fetch(sub, a, b)
#define atomic_fetch_and(a, b) __snarl_fetch(and, a, b)
#define atomic_fetch_or(a, b) __snarl_fetch(or, a, b)
#define atomic_fetch_xor(a, b) __snarl_fetch(xor, a, b)

#endif
