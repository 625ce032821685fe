#ifndef _SNARL_ASM_BARRIER_H
#define _SNARL_ASM_BARRIER_H

#include <linux/compiler.h>

#define smp_mb() snarl_fence(SNARL_FENCE_FULL)
#define smp_rmb() snarl_fence(SNARL_FENCE_READ)
#define smp_wmb() snarl_fence(SNARL_FENCE_WRITE)
#define smp_mb__before_atomic() snarl_fence(SNARL_FENCE_BEFORE_ATOMIC)
#define smp_mb__after_atomic() snarl_fence(SNARL_FENCE_AFTER_ATOMIC)
#define smp_mb__after_spinlock() snarl_fence(SNARL_FENCE_AFTER_LOCK)
#define smp_mb__after_unlock_lock() snarl_fence(SNARL_FENCE_AFTER_UNLOCK_LOCK)
#define smp_acquire__after_ctrl_dep() __atomic_thread_fence(__ATOMIC_ACQUIRE)
#define smp_read_barrier_depends() ((void)0)

#define mb() smp_mb()
#define rmb() smp_rmb()
#define wmb() smp_wmb()
#define dma_mb() smp_mb()
#define dma_rmb() smp_rmb()
#define dma_wmb() smp_wmb()
#define virt_mb() smp_mb()
#define virt_rmb() smp_rmb()
#define virt_wmb() smp_wmb()

#define smp_load_acquire(p) __atomic_load_n(__snarl_marked(p), __ATOMIC_ACQUIRE)
#define smp_store_release(p, value) __atomic_store_n(__snarl_marked(p), (value), __ATOMIC_RELEASE)
#define smp_store_mb(x, value) (WRITE_ONCE(x, value), smp_mb())
#define virt_load_acquire(p) smp_load_acquire(p)
#define virt_store_release(p, value) smp_store_release(p, value)
#define virt_store_mb(x, value) smp_store_mb(x, value)

#define cpu_relax() snarl_yield()

#define smp_cond_load_relaxed(p, condition)             \
	({                                              \
		__auto_type __polled = (p);             \
		__typeof_unqual__(*__polled) VAL;       \
		while (VAL = READ_ONCE(*__polled), !(condition)) \
			cpu_relax();                    \
		VAL;                                    \
	})
#define smp_cond_load_acquire(p, condition)                               \
	({                                                                \
		__auto_type __seen = smp_cond_load_relaxed(p, condition); \
		smp_acquire__after_ctrl_dep();                            \
		__seen;                                                   \
	})

#endif
