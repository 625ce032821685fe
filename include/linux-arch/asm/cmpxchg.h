#ifndef SNARL_ASM_CMPXCHG_H
#define SNARL_ASM_CMPXCHG_H

#include <asm/barrier.h>

#define __snarl_xchg(p, v, order) __atomic_exchange_n((p), (__typeof__(*(p)))(v), order)

/* One that fails orders nothing. */
#define __snarl_cmpxchg(p, old, new, order)                                                              \
	({                                                                                               \
		__unqual_scalar_typeof(*(p)) __snarl_seen = (__typeof__(*(p)))(old);                     \
		__atomic_compare_exchange_n((p), &__snarl_seen, (__typeof__(*(p)))(new), 0, order,       \
					    __ATOMIC_RELAXED);                                           \
		__snarl_seen;                                                                            \
	})

#define arch_xchg(p, v) __snarl_xchg(p, v, __ATOMIC_SEQ_CST)
#define arch_cmpxchg(p, old, new) __snarl_cmpxchg(p, old, new, __ATOMIC_SEQ_CST)
#define arch_cmpxchg64 arch_cmpxchg
#define arch_xchg_acquire(p, v) __snarl_xchg(p, v, __ATOMIC_ACQUIRE)
#define arch_cmpxchg_acquire(p, old, new) __snarl_cmpxchg(p, old, new, __ATOMIC_ACQUIRE)
#define arch_cmpxchg64_acquire arch_cmpxchg_acquire
#define arch_xchg_release(p, v) __snarl_xchg(p, v, __ATOMIC_RELEASE)
#define arch_cmpxchg_release(p, old, new) __snarl_cmpxchg(p, old, new, __ATOMIC_RELEASE)
#define arch_cmpxchg64_release arch_cmpxchg_release
#define arch_xchg_relaxed(p, v) __snarl_xchg(p, v, __ATOMIC_RELAXED)
#define arch_cmpxchg_relaxed(p, old, new) __snarl_cmpxchg(p, old, new, __ATOMIC_RELAXED)
#define arch_cmpxchg64_relaxed arch_cmpxchg_relaxed
#define arch_cmpxchg_local arch_cmpxchg_relaxed
#define arch_cmpxchg64_local arch_cmpxchg_relaxed
#define arch_sync_cmpxchg arch_cmpxchg

#endif
