/* A failed compare-and-exchange orders nothing, in any form. */
#ifndef _SNARL_ASM_CMPXCHG_H
#define _SNARL_ASM_CMPXCHG_H

#include <linux/compiler.h>

#define __snarl_xchg(p, new, order) __atomic_exchange_n(__snarl_marked(p), (__typeof_unqual__(*(p)))(new), order)
#define __snarl_try_cmpxchg(p, old, new, order) \
	__atomic_compare_exchange_n(__snarl_marked(p), (old), (__typeof_unqual__(*(p)))(new), 0, order, __ATOMIC_RELAXED)
#define __snarl_cmpxchg(p, old, new, order)                                          \
	({                                                                           \
		__typeof_unqual__(*(p)) __expected = (__typeof_unqual__(*(p)))(old); \
		__snarl_try_cmpxchg(p, &__expected, new, order);                     \
		__expected;                                                          \
	})

#define xchg(...) __snarl_xchg(__VA_ARGS__, __ATOMIC_SEQ_CST)
#define xchg_relaxed(...) __snarl_xchg(__VA_ARGS__, __ATOMIC_RELAXED)
#define xchg_acquire(...) __snarl_xchg(__VA_ARGS__, __ATOMIC_ACQUIRE)
#define xchg_release(...) __snarl_xchg(__VA_ARGS__, __ATOMIC_RELEASE)

#define cmpxchg(...) __snarl_cmpxchg(__VA_ARGS__, __ATOMIC_SEQ_CST)
#define cmpxchg_relaxed(...) __snarl_cmpxchg(__VA_ARGS__, __ATOMIC_RELAXED)
#define cmpxchg_acquire(...) __snarl_cmpxchg(__VA_ARGS__, __ATOMIC_ACQUIRE)
#define cmpxchg_release(...) __snarl_cmpxchg(__VA_ARGS__, __ATOMIC_RELEASE)

#define cmpxchg64(...) __snarl_cmpxchg(__VA_ARGS__, __ATOMIC_SEQ_CST)
#define cmpxchg64_relaxed(...) __snarl_cmpxchg(__VA_ARGS__, __ATOMIC_RELAXED)
#define cmpxchg64_acquire(...) __snarl_cmpxchg(__VA_ARGS__, __ATOMIC_ACQUIRE)
#define cmpxchg64_release(...) __snarl_cmpxchg(__VA_ARGS__, __ATOMIC_RELEASE)

#define try_cmpxchg(...) __snarl_try_cmpxchg(__VA_ARGS__, __ATOMIC_SEQ_CST)
#define try_cmpxchg_relaxed(...) __snarl_try_cmpxchg(__VA_ARGS__, __ATOMIC_RELAXED)
#define try_cmpxchg_acquire(...) __snarl_try_cmpxchg(__VA_ARGS__, __ATOMIC_ACQUIRE)
#define try_cmpxchg_release(...) __snarl_try_cmpxchg(__VA_ARGS__, __ATOMIC_RELEASE)

#define try_cmpxchg64(...) __snarl_try_cmpxchg(__VA_ARGS__, __ATOMIC_SEQ_CST)
#define try_cmpxchg64_relaxed(...) __snarl_try_cmpxchg(__VA_ARGS__, __ATOMIC_RELAXED)
#define try_cmpxchg64_acquire(...) __snarl_try_cmpxchg(__VA_ARGS__, __ATOMIC_ACQUIRE)
#define try_cmpxchg64_release(...) __snarl_try_cmpxchg(__VA_ARGS__, __ATOMIC_RELEASE)

#endif
