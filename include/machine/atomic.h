/* FreeBSD's atomic(9). An operation orders nothing unless its name has _acq or _rel. */
#ifndef _SNARL_MACHINE_ATOMIC_H
#define _SNARL_MACHINE_ATOMIC_H

#include <snarl.h>

#define __SNARL_BSD_ORDERED(name, T, order) \
	SNARL_INLINE void atomic_add_##name(volatile T *p, T n) { __atomic_fetch_add(p, n, order); } \
	SNARL_INLINE void atomic_subtract_##name(volatile T *p, T n) { __atomic_fetch_sub(p, n, order); } \
	SNARL_INLINE void atomic_set_##name(volatile T *p, T bits) { __atomic_fetch_or(p, bits, order); } \
	SNARL_INLINE void atomic_clear_##name(volatile T *p, T bits) { __atomic_fetch_and(p, ~bits, order); } \
	SNARL_INLINE int atomic_fcmpset_##name(volatile T *p, T *old, T value) \
	{ \
		return __atomic_compare_exchange_n(p, old, value, 0, order, __ATOMIC_RELAXED); \
	} \
	SNARL_INLINE int atomic_cmpset_##name(volatile T *p, T old, T value) { return atomic_fcmpset_##name(p, &old, value); }

#define __snarl_bit_of(T, n) ((T)1 << (n) % (8 * sizeof(T)))

#define __SNARL_BSD_ATOMIC(name, T) \
	__SNARL_BSD_ORDERED(name, T, __ATOMIC_RELAXED) \
	__SNARL_BSD_ORDERED(acq_##name, T, __ATOMIC_ACQUIRE) \
	__SNARL_BSD_ORDERED(rel_##name, T, __ATOMIC_RELEASE) \
	SNARL_INLINE T atomic_load_acq_##name(const volatile T *p) { return __atomic_load_n(p, __ATOMIC_ACQUIRE); } \
	SNARL_INLINE void atomic_store_rel_##name(volatile T *p, T value) { __atomic_store_n(p, value, __ATOMIC_RELEASE); } \
	SNARL_INLINE T atomic_fetchadd_##name(volatile T *p, T n) { return __atomic_fetch_add(p, n, __ATOMIC_RELAXED); } \
	SNARL_INLINE T atomic_swap_##name(volatile T *p, T value) { return __atomic_exchange_n(p, value, __ATOMIC_RELAXED); } \
	SNARL_INLINE T atomic_readandclear_##name(volatile T *p) { return atomic_swap_##name(p, 0); } \
	SNARL_INLINE int atomic_testandset_##name(volatile T *p, unsigned n) \
	{ \
		return !!(__atomic_fetch_or(p, __snarl_bit_of(T, n), __ATOMIC_RELAXED) & __snarl_bit_of(T, n)); \
	} \
	SNARL_INLINE int atomic_testandclear_##name(volatile T *p, unsigned n) \
	{ \
		return !!(__atomic_fetch_and(p, ~__snarl_bit_of(T, n), __ATOMIC_RELAXED) & __snarl_bit_of(T, n)); \
	}

__SNARL_BSD_ATOMIC(8, unsigned char)
__SNARL_BSD_ATOMIC(16, unsigned short)
__SNARL_BSD_ATOMIC(int, unsigned)
__SNARL_BSD_ATOMIC(32, unsigned)
__SNARL_BSD_ATOMIC(long, unsigned long)
__SNARL_BSD_ATOMIC(ptr, unsigned long)
__SNARL_BSD_ATOMIC(64, unsigned long long)

#define atomic_load_ptr(p) (*(const volatile __typeof__(*(p)) *)(p))
#define atomic_store_ptr(p, value) ((void)(*(volatile __typeof__(*(p)) *)(p) = (value)))
#define atomic_load_consume_ptr atomic_load_ptr
#define atomic_load_bool atomic_load_ptr
#define atomic_load_8 atomic_load_ptr
#define atomic_load_16 atomic_load_ptr
#define atomic_load_int atomic_load_ptr
#define atomic_load_32 atomic_load_ptr
#define atomic_load_long atomic_load_ptr
#define atomic_load_64 atomic_load_ptr
#define atomic_store_bool atomic_store_ptr
#define atomic_store_8 atomic_store_ptr
#define atomic_store_16 atomic_store_ptr
#define atomic_store_int atomic_store_ptr
#define atomic_store_32 atomic_store_ptr
#define atomic_store_long atomic_store_ptr
#define atomic_store_64 atomic_store_ptr

#define atomic_thread_fence_acq() __atomic_thread_fence(__ATOMIC_ACQUIRE)
#define atomic_thread_fence_rel() __atomic_thread_fence(__ATOMIC_RELEASE)
#define atomic_thread_fence_acq_rel() __atomic_thread_fence(__ATOMIC_ACQ_REL)
#define atomic_thread_fence_seq_cst() snarl_fence(SNARL_FENCE_FULL)
#define mb() snarl_fence(SNARL_FENCE_FULL)
#define rmb() snarl_fence(SNARL_FENCE_READ)
#define wmb() snarl_fence(SNARL_FENCE_WRITE)

#endif
