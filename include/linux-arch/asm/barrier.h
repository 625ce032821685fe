#ifndef SNARL_ASM_BARRIER_H
#define SNARL_ASM_BARRIER_H

#include <snarl.h>

#define nop() barrier()
#define __mb() snarl_fence(SNARL_FENCE_FULL)
#define __rmb() snarl_fence(SNARL_FENCE_READ)
#define __wmb() snarl_fence(SNARL_FENCE_WRITE)
#define __smp_mb__before_atomic() snarl_fence(SNARL_FENCE_BEFORE_ATOMIC)
#define __smp_mb__after_atomic() snarl_fence(SNARL_FENCE_AFTER_ATOMIC)
#define smp_mb__after_spinlock() snarl_fence(SNARL_FENCE_AFTER_LOCK)
/* A read barrier alone would leave later plain stores unordered. */
#define smp_acquire__after_ctrl_dep() __atomic_thread_fence(__ATOMIC_ACQUIRE)

#define __smp_store_release(p, v) __atomic_store_n((p), (v), __ATOMIC_RELEASE)
#define __smp_load_acquire(p) __atomic_load_n((p), __ATOMIC_ACQUIRE)

#include <asm-generic/barrier.h>

#endif
