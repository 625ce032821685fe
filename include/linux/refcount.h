#ifndef _SNARL_LINUX_REFCOUNT_H
#define _SNARL_LINUX_REFCOUNT_H

#include <linux/mutex.h>
#include <linux/spinlock.h>

typedef struct refcount_struct { atomic_t refs; } refcount_t;

#define REFCOUNT_INIT(n) { ATOMIC_INIT(n) }
#define REFCOUNT_MAX __INT_MAX__
#define REFCOUNT_SATURATED (-__INT_MAX__ / 2 - 1)

SNARL_INLINE void refcount_set(refcount_t *r, int n) { atomic_set(&r->refs, n); }
SNARL_INLINE unsigned refcount_read(const refcount_t *r) { return atomic_read(&r->refs); }

/* A count that went wrong sticks, so that its object leaks and is not freed twice. */
SNARL_INLINE void __snarl_saturate(refcount_t *r, const char *why)
{
	snarl_warn(why);
	refcount_set(r, REFCOUNT_SATURATED);
}

SNARL_INLINE void __snarl_check_increase(refcount_t *r, int old, int n)
{
	if (old > 0 && old + n < 0)
		__snarl_saturate(r, "refcount_t: saturated; leaking memory");
}

SNARL_INLINE void refcount_add(int n, refcount_t *r)
{
	int old = atomic_fetch_add_relaxed(n, &r->refs);

	if (!old)
		__snarl_saturate(r, "refcount_t: addition on 0; use-after-free");
	__snarl_check_increase(r, old, n);
}

SNARL_INLINE bool refcount_add_not_zero(int n, refcount_t *r)
{
	int old = refcount_read(r);

	while (old && !atomic_try_cmpxchg_relaxed(&r->refs, &old, old + n))
		;
	__snarl_check_increase(r, old, n);
	return old;
}

SNARL_INLINE bool refcount_sub_and_test(int n, refcount_t *r)
{
	int old = atomic_fetch_sub_release(n, &r->refs);

	if (old == n) {
		smp_acquire__after_ctrl_dep();
		return true;
	}
	if (old >= 0 && old < n)
		__snarl_saturate(r, "refcount_t: underflow; use-after-free");
	return false;
}

SNARL_INLINE void refcount_dec(refcount_t *r)
{
	if ((unsigned)atomic_fetch_sub_release(1, &r->refs) <= 1)
		__snarl_saturate(r, "refcount_t: decrement hit 0; leaking memory");
}

SNARL_INLINE void refcount_inc(refcount_t *r) { refcount_add(1, r); }
SNARL_INLINE bool refcount_inc_not_zero(refcount_t *r) { return refcount_add_not_zero(1, r); }
SNARL_INLINE bool refcount_dec_and_test(refcount_t *r) { return refcount_sub_and_test(1, r); }

SNARL_INLINE bool refcount_dec_if_one(refcount_t *r)
{
	if (atomic_cmpxchg_release(&r->refs, 1, 0) != 1)
		return false;
	smp_acquire__after_ctrl_dep();
	return true;
}

SNARL_INLINE bool refcount_dec_not_one(refcount_t *r)
{
	int old = refcount_read(r);

	while (old > 1 && !atomic_try_cmpxchg_release(&r->refs, &old, old - 1))
		;
	if (!old)
		snarl_warn("refcount_t: underflow; use-after-free");
	return old != 1;
}

#define __snarl_dec_and_lock(r, lock, unlock) \
	(!refcount_dec_not_one(r) && (lock, refcount_dec_and_test(r) || (unlock, false)))

SNARL_INLINE bool refcount_dec_and_lock(refcount_t *r, spinlock_t *lock)
{
	return __snarl_dec_and_lock(r, spin_lock(lock), spin_unlock(lock));
}

SNARL_INLINE bool refcount_dec_and_lock_irqsave(refcount_t *r, spinlock_t *lock, unsigned long *flags)
{
	return __snarl_dec_and_lock(r, spin_lock_irqsave(lock, *flags), spin_unlock_irqrestore(lock, *flags));
}

SNARL_INLINE bool refcount_dec_and_mutex_lock(refcount_t *r, struct mutex *lock)
{
	return __snarl_dec_and_lock(r, mutex_lock(lock), mutex_unlock(lock));
}

#endif
