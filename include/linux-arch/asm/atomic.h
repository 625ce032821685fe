#ifndef SNARL_ASM_ATOMIC_H
#define SNARL_ASM_ATOMIC_H

#include <linux/types.h>
#include <asm/cmpxchg.h>

typedef struct {
	s64 counter;
} atomic64_t;
#define ATOMIC64_INIT(i) { (i) }

#define __snarl_before(op, i, v, order) __atomic_fetch_##op(&(v)->counter, (i), __ATOMIC_##order)
#define __snarl_after(op, i, v, order) __atomic_##op##_fetch(&(v)->counter, (i), __ATOMIC_##order)

/* The tree derives the rest from these. It tests for each with #ifndef, so each must be spelled out. */
#define arch_atomic_read(v) READ_ONCE((v)->counter)
#define arch_atomic_set(v, i) WRITE_ONCE((v)->counter, (i))
#define arch_atomic_read_acquire(v) __smp_load_acquire(&(v)->counter)
#define arch_atomic_set_release(v, i) __smp_store_release(&(v)->counter, (i))
#define arch_atomic_add(i, v) ((void)__snarl_before(add, i, v, RELAXED))
#define arch_atomic_sub(i, v) ((void)__snarl_before(sub, i, v, RELAXED))
#define arch_atomic_and(i, v) ((void)__snarl_before(and, i, v, RELAXED))
#define arch_atomic_or(i, v) ((void)__snarl_before(or, i, v, RELAXED))
#define arch_atomic_xor(i, v) ((void)__snarl_before(xor, i, v, RELAXED))

#define arch_atomic_fetch_add(i, v) __snarl_before(add, i, v, SEQ_CST)
#define arch_atomic_fetch_sub(i, v) __snarl_before(sub, i, v, SEQ_CST)
#define arch_atomic_fetch_and(i, v) __snarl_before(and, i, v, SEQ_CST)
#define arch_atomic_fetch_or(i, v) __snarl_before(or, i, v, SEQ_CST)
#define arch_atomic_fetch_xor(i, v) __snarl_before(xor, i, v, SEQ_CST)
#define arch_atomic_add_return(i, v) __snarl_after(add, i, v, SEQ_CST)
#define arch_atomic_sub_return(i, v) __snarl_after(sub, i, v, SEQ_CST)
#define arch_atomic_xchg(v, i) arch_xchg(&(v)->counter, i)
#define arch_atomic_cmpxchg(v, old, new) arch_cmpxchg(&(v)->counter, old, new)

#define arch_atomic_fetch_add_acquire(i, v) __snarl_before(add, i, v, ACQUIRE)
#define arch_atomic_fetch_sub_acquire(i, v) __snarl_before(sub, i, v, ACQUIRE)
#define arch_atomic_fetch_and_acquire(i, v) __snarl_before(and, i, v, ACQUIRE)
#define arch_atomic_fetch_or_acquire(i, v) __snarl_before(or, i, v, ACQUIRE)
#define arch_atomic_fetch_xor_acquire(i, v) __snarl_before(xor, i, v, ACQUIRE)
#define arch_atomic_add_return_acquire(i, v) __snarl_after(add, i, v, ACQUIRE)
#define arch_atomic_sub_return_acquire(i, v) __snarl_after(sub, i, v, ACQUIRE)
#define arch_atomic_xchg_acquire(v, i) arch_xchg_acquire(&(v)->counter, i)
#define arch_atomic_cmpxchg_acquire(v, old, new) arch_cmpxchg_acquire(&(v)->counter, old, new)

#define arch_atomic_fetch_add_release(i, v) __snarl_before(add, i, v, RELEASE)
#define arch_atomic_fetch_sub_release(i, v) __snarl_before(sub, i, v, RELEASE)
#define arch_atomic_fetch_and_release(i, v) __snarl_before(and, i, v, RELEASE)
#define arch_atomic_fetch_or_release(i, v) __snarl_before(or, i, v, RELEASE)
#define arch_atomic_fetch_xor_release(i, v) __snarl_before(xor, i, v, RELEASE)
#define arch_atomic_add_return_release(i, v) __snarl_after(add, i, v, RELEASE)
#define arch_atomic_sub_return_release(i, v) __snarl_after(sub, i, v, RELEASE)
#define arch_atomic_xchg_release(v, i) arch_xchg_release(&(v)->counter, i)
#define arch_atomic_cmpxchg_release(v, old, new) arch_cmpxchg_release(&(v)->counter, old, new)

#define arch_atomic_fetch_add_relaxed(i, v) __snarl_before(add, i, v, RELAXED)
#define arch_atomic_fetch_sub_relaxed(i, v) __snarl_before(sub, i, v, RELAXED)
#define arch_atomic_fetch_and_relaxed(i, v) __snarl_before(and, i, v, RELAXED)
#define arch_atomic_fetch_or_relaxed(i, v) __snarl_before(or, i, v, RELAXED)
#define arch_atomic_fetch_xor_relaxed(i, v) __snarl_before(xor, i, v, RELAXED)
#define arch_atomic_add_return_relaxed(i, v) __snarl_after(add, i, v, RELAXED)
#define arch_atomic_sub_return_relaxed(i, v) __snarl_after(sub, i, v, RELAXED)
#define arch_atomic_xchg_relaxed(v, i) arch_xchg_relaxed(&(v)->counter, i)
#define arch_atomic_cmpxchg_relaxed(v, old, new) arch_cmpxchg_relaxed(&(v)->counter, old, new)

#define arch_atomic64_read arch_atomic_read
#define arch_atomic64_set arch_atomic_set
#define arch_atomic64_read_acquire arch_atomic_read_acquire
#define arch_atomic64_set_release arch_atomic_set_release
#define arch_atomic64_add arch_atomic_add
#define arch_atomic64_sub arch_atomic_sub
#define arch_atomic64_and arch_atomic_and
#define arch_atomic64_or arch_atomic_or
#define arch_atomic64_xor arch_atomic_xor
#define arch_atomic64_fetch_add arch_atomic_fetch_add
#define arch_atomic64_fetch_sub arch_atomic_fetch_sub
#define arch_atomic64_fetch_and arch_atomic_fetch_and
#define arch_atomic64_fetch_or arch_atomic_fetch_or
#define arch_atomic64_fetch_xor arch_atomic_fetch_xor
#define arch_atomic64_add_return arch_atomic_add_return
#define arch_atomic64_sub_return arch_atomic_sub_return
#define arch_atomic64_xchg arch_atomic_xchg
#define arch_atomic64_cmpxchg arch_atomic_cmpxchg
#define arch_atomic64_fetch_add_acquire arch_atomic_fetch_add_acquire
#define arch_atomic64_fetch_sub_acquire arch_atomic_fetch_sub_acquire
#define arch_atomic64_fetch_and_acquire arch_atomic_fetch_and_acquire
#define arch_atomic64_fetch_or_acquire arch_atomic_fetch_or_acquire
#define arch_atomic64_fetch_xor_acquire arch_atomic_fetch_xor_acquire
#define arch_atomic64_add_return_acquire arch_atomic_add_return_acquire
#define arch_atomic64_sub_return_acquire arch_atomic_sub_return_acquire
#define arch_atomic64_xchg_acquire arch_atomic_xchg_acquire
#define arch_atomic64_cmpxchg_acquire arch_atomic_cmpxchg_acquire
#define arch_atomic64_fetch_add_release arch_atomic_fetch_add_release
#define arch_atomic64_fetch_sub_release arch_atomic_fetch_sub_release
#define arch_atomic64_fetch_and_release arch_atomic_fetch_and_release
#define arch_atomic64_fetch_or_release arch_atomic_fetch_or_release
#define arch_atomic64_fetch_xor_release arch_atomic_fetch_xor_release
#define arch_atomic64_add_return_release arch_atomic_add_return_release
#define arch_atomic64_sub_return_release arch_atomic_sub_return_release
#define arch_atomic64_xchg_release arch_atomic_xchg_release
#define arch_atomic64_cmpxchg_release arch_atomic_cmpxchg_release
#define arch_atomic64_fetch_add_relaxed arch_atomic_fetch_add_relaxed
#define arch_atomic64_fetch_sub_relaxed arch_atomic_fetch_sub_relaxed
#define arch_atomic64_fetch_and_relaxed arch_atomic_fetch_and_relaxed
#define arch_atomic64_fetch_or_relaxed arch_atomic_fetch_or_relaxed
#define arch_atomic64_fetch_xor_relaxed arch_atomic_fetch_xor_relaxed
#define arch_atomic64_add_return_relaxed arch_atomic_add_return_relaxed
#define arch_atomic64_sub_return_relaxed arch_atomic_sub_return_relaxed
#define arch_atomic64_xchg_relaxed arch_atomic_xchg_relaxed
#define arch_atomic64_cmpxchg_relaxed arch_atomic_cmpxchg_relaxed

#endif
