/* atomic_t, atomic64_t and atomic_long_t. Names stand in brackets where <stdatomic.h> may have a macro. */
#ifndef _SNARL_LINUX_ATOMIC_H
#define _SNARL_LINUX_ATOMIC_H

#include <asm/cmpxchg.h>
#include <linux/bug.h>

#define __SNARL_EACH_ORDER(define, ...)                 \
	define(, __ATOMIC_SEQ_CST, __VA_ARGS__)         \
	define(_relaxed, __ATOMIC_RELAXED, __VA_ARGS__) \
	define(_acquire, __ATOMIC_ACQUIRE, __VA_ARGS__) \
	define(_release, __ATOMIC_RELEASE, __VA_ARGS__)

#define __snarl_counter(T, v) ((volatile T *)&(v)->counter)

#define __SNARL_ATOMIC_FETCH(form, order, A, T, name, op, operand) \
	SNARL_INLINE T (A##_fetch_##name##form)(T i, A##_t *v) { return __atomic_fetch_##op(__snarl_counter(T, v), operand, order); }

#define __SNARL_ATOMIC_OP(A, T, name, op, operand)                          \
	__SNARL_EACH_ORDER(__SNARL_ATOMIC_FETCH, A, T, name, op, operand)   \
	SNARL_INLINE void A##_##name(T i, A##_t *v) { A##_fetch_##name##_relaxed(i, v); }

#define __SNARL_ATOMIC_ORDERED(form, order, A, T)                                                                   \
	SNARL_INLINE T A##_add_return##form(T i, A##_t *v) { return (A##_fetch_add##form)(i, v) + i; }              \
	SNARL_INLINE T A##_sub_return##form(T i, A##_t *v) { return (A##_fetch_sub##form)(i, v) - i; }              \
	SNARL_INLINE T A##_inc_return##form(A##_t *v) { return A##_add_return##form(1, v); }                        \
	SNARL_INLINE T A##_dec_return##form(A##_t *v) { return A##_sub_return##form(1, v); }                        \
	SNARL_INLINE T A##_fetch_inc##form(A##_t *v) { return (A##_fetch_add##form)(1, v); }                        \
	SNARL_INLINE T A##_fetch_dec##form(A##_t *v) { return (A##_fetch_sub##form)(1, v); }                        \
	SNARL_INLINE bool A##_add_negative##form(T i, A##_t *v) { return A##_add_return##form(i, v) < 0; }          \
	SNARL_INLINE T A##_xchg##form(A##_t *v, T new) { return __snarl_xchg(&v->counter, new, order); }            \
	SNARL_INLINE T A##_cmpxchg##form(A##_t *v, T old, T new) { return __snarl_cmpxchg(&v->counter, old, new, order); } \
	SNARL_INLINE bool A##_try_cmpxchg##form(A##_t *v, T *old, T new) { return __snarl_try_cmpxchg(&v->counter, old, new, order); }

/* Adds `delta` unless `refused` holds of `old`, the value seen. Gives that value. */
#define __snarl_add_unless(A, v, delta, refused)                             \
	({                                                                   \
		__auto_type old = A##_read(v);                               \
		while (!(refused) && !A##_try_cmpxchg(v, &old, old + (delta))) \
			;                                                    \
		old;                                                         \
	})

#define __SNARL_ATOMIC(A, T)                                                                                     \
	SNARL_INLINE T A##_read(const A##_t *v) { return READ_ONCE(v->counter); }                                \
	SNARL_INLINE T A##_read_acquire(const A##_t *v) { return smp_load_acquire(&v->counter); }                \
	SNARL_INLINE void A##_set(A##_t *v, T i) { WRITE_ONCE(v->counter, i); }                                  \
	SNARL_INLINE void A##_set_release(A##_t *v, T i) { smp_store_release(&v->counter, i); }                  \
	__SNARL_ATOMIC_OP(A, T, add, add, i)                                                                     \
	__SNARL_ATOMIC_OP(A, T, sub, sub, i)                                                                     \
	__SNARL_ATOMIC_OP(A, T, and, and, i)                                                                     \
	__SNARL_ATOMIC_OP(A, T, andnot, and, ~i)                                                                 \
	__SNARL_ATOMIC_OP(A, T, or, or, i)                                                                       \
	__SNARL_ATOMIC_OP(A, T, xor, xor, i)                                                                     \
	__SNARL_EACH_ORDER(__SNARL_ATOMIC_ORDERED, A, T)                                                         \
	SNARL_INLINE void A##_inc(A##_t *v) { A##_add(1, v); }                                                   \
	SNARL_INLINE void A##_dec(A##_t *v) { A##_sub(1, v); }                                                   \
	SNARL_INLINE bool A##_sub_and_test(T i, A##_t *v) { return A##_sub_return(i, v) == 0; }                  \
	SNARL_INLINE bool A##_inc_and_test(A##_t *v) { return A##_inc_return(v) == 0; }                          \
	SNARL_INLINE bool A##_dec_and_test(A##_t *v) { return A##_dec_return(v) == 0; }                          \
	SNARL_INLINE T A##_fetch_add_unless(A##_t *v, T i, T unless) { return __snarl_add_unless(A, v, i, old == unless); } \
	SNARL_INLINE bool A##_add_unless(A##_t *v, T i, T unless) { return A##_fetch_add_unless(v, i, unless) != unless; } \
	SNARL_INLINE bool A##_inc_not_zero(A##_t *v) { return A##_add_unless(v, 1, 0); }                         \
	SNARL_INLINE bool A##_inc_unless_negative(A##_t *v) { return __snarl_add_unless(A, v, 1, old < 0) >= 0; } \
	SNARL_INLINE bool A##_dec_unless_positive(A##_t *v) { return __snarl_add_unless(A, v, -1, old > 0) <= 0; } \
	SNARL_INLINE T A##_dec_if_positive(A##_t *v) { return __snarl_add_unless(A, v, -1, old <= 0) - 1; }

__SNARL_ATOMIC(atomic, int)
__SNARL_ATOMIC(atomic64, s64)
__SNARL_ATOMIC(atomic_long, long)

#define atomic_cond_read_relaxed(v, condition) smp_cond_load_relaxed(&(v)->counter, condition)
#define atomic_cond_read_acquire(v, condition) smp_cond_load_acquire(&(v)->counter, condition)
#define atomic64_cond_read_relaxed(v, condition) smp_cond_load_relaxed(&(v)->counter, condition)
#define atomic64_cond_read_acquire(v, condition) smp_cond_load_acquire(&(v)->counter, condition)
#define atomic_long_cond_read_relaxed(v, condition) smp_cond_load_relaxed(&(v)->counter, condition)
#define atomic_long_cond_read_acquire(v, condition) smp_cond_load_acquire(&(v)->counter, condition)

#ifdef _SNARL_LIBC_STDATOMIC_H
#include <port/mixed-atomics.h>
#endif

#endif
