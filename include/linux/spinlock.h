/* Spinlocks and rwlocks. Their state is the machine's, so their own bytes are never touched. */
#ifndef _SNARL_LINUX_SPINLOCK_H
#define _SNARL_LINUX_SPINLOCK_H

#include <linux/atomic.h>
#include <linux/lockdep.h>

typedef struct spinlock { int unused; } spinlock_t;
typedef struct raw_spinlock { int unused; } raw_spinlock_t;
typedef struct { int unused; } rwlock_t;

#define __SPIN_LOCK_UNLOCKED(name) (spinlock_t){ 0 }
#define __RAW_SPIN_LOCK_UNLOCKED(name) (raw_spinlock_t){ 0 }
#define __RW_LOCK_UNLOCKED(name) (rwlock_t){ 0 }
#define DEFINE_SPINLOCK(name) spinlock_t name = { 0 }
#define DEFINE_RAW_SPINLOCK(name) raw_spinlock_t name = { 0 }
#define DEFINE_RWLOCK(name) rwlock_t name = { 0 }
#define spin_lock_init(lock) snarl_lock_init_here(lock)
#define raw_spin_lock_init(lock) snarl_lock_init_here(lock)
#define rwlock_init(lock) snarl_lock_init_here(lock)

#define __SNARL_SPINNING(P, type, how) \
	SNARL_INLINE void P##_lock_nested(type *lock, int subclass) \
	{ \
		snarl_lock(lock, SNARL_LOCK_SPIN | (how) | SNARL_LOCK_SUBCLASS(subclass)); \
	} \
	SNARL_INLINE int P##_trylock(type *lock) { return !snarl_lock(lock, SNARL_LOCK_SPIN | SNARL_LOCK_TRY | (how)); } \
	SNARL_INLINE void P##_lock(type *lock) { P##_lock_nested(lock, 0); } \
	SNARL_INLINE void P##_lock_irq(type *lock) { local_irq_disable(); P##_lock(lock); } \
	SNARL_INLINE void P##_lock_bh(type *lock) { local_bh_disable(); P##_lock(lock); } \
	SNARL_INLINE void P##_unlock(type *lock) { snarl_unlock(lock, (how) & SNARL_LOCK_SHARED); } \
	SNARL_INLINE void P##_unlock_irq(type *lock) { P##_unlock(lock); local_irq_enable(); } \
	SNARL_INLINE void P##_unlock_bh(type *lock) { P##_unlock(lock); local_bh_enable(); } \
	SNARL_INLINE void P##_unlock_irqrestore(type *lock, unsigned long flags) { P##_unlock(lock); local_irq_restore(flags); } \
	SNARL_INLINE int P##_trylock_irq(type *lock) { local_irq_disable(); return P##_trylock(lock) || (local_irq_enable(), 0); } \
	SNARL_INLINE int P##_trylock_bh(type *lock) { local_bh_disable(); return P##_trylock(lock) || (local_bh_enable(), 0); }

#define __SNARL_SPINNING_GUARDS(name, P, type) \
	DEFINE_GUARD(name, type *, P##_lock(_T), P##_unlock(_T)) \
	DEFINE_GUARD(name##_irq, type *, P##_lock_irq(_T), P##_unlock_irq(_T)) \
	DEFINE_GUARD(name##_bh, type *, P##_lock_bh(_T), P##_unlock_bh(_T)) \
	DEFINE_LOCK_GUARD_1(name##_irqsave, type, (local_irq_save(_T->flags), P##_lock(_T->lock)), \
			    P##_unlock_irqrestore(_T->lock, _T->flags), unsigned long flags)

__SNARL_SPINNING(spin, spinlock_t, 0)
__SNARL_SPINNING(raw_spin, raw_spinlock_t, 0)
__SNARL_SPINNING(write, rwlock_t, 0)
/* As in Linux's queued rwlock, a reader waits behind writers unless it is in an interrupt. */
__SNARL_SPINNING(read, rwlock_t, SNARL_LOCK_SHARED | (in_interrupt() ? 0 : SNARL_LOCK_FAIR))
__SNARL_SPINNING_GUARDS(spinlock, spin, spinlock_t)
__SNARL_SPINNING_GUARDS(raw_spinlock, raw_spin, raw_spinlock_t)
__SNARL_SPINNING_GUARDS(write_lock, write, rwlock_t)
__SNARL_SPINNING_GUARDS(read_lock, read, rwlock_t)

#define spin_lock_irqsave(lock, flags) (local_irq_save(flags), spin_lock(lock))
#define raw_spin_lock_irqsave(lock, flags) (local_irq_save(flags), raw_spin_lock(lock))
#define write_lock_irqsave(lock, flags) (local_irq_save(flags), write_lock(lock))
#define read_lock_irqsave(lock, flags) (local_irq_save(flags), read_lock(lock))
#define spin_trylock_irqsave(lock, flags) (local_irq_save(flags), spin_trylock(lock) || (local_irq_restore(flags), 0))
#define raw_spin_trylock_irqsave(lock, flags) (local_irq_save(flags), raw_spin_trylock(lock) || (local_irq_restore(flags), 0))
#define write_trylock_irqsave(lock, flags) (local_irq_save(flags), write_trylock(lock) || (local_irq_restore(flags), 0))

#define spin_lock_irqsave_nested(lock, flags, subclass) (local_irq_save(flags), spin_lock_nested(lock, subclass))
#define spin_lock_nest_lock(lock, outer) \
	(lockdep_assert_held(outer), (void)snarl_lock(lock, SNARL_LOCK_SPIN | SNARL_LOCK_NO_ORDER))
#define spin_is_locked(lock) ((snarl_lock_state(lock) & SNARL_HELD) != 0)
#define spin_is_contended(lock) ((snarl_lock_state(lock) & SNARL_CONTENDED) != 0)
#define assert_spin_locked(lock) snarl_assert_held(lock, SNARL_HELD)

#define raw_spin_lock_irqsave_nested(lock, flags, subclass) (local_irq_save(flags), raw_spin_lock_nested(lock, subclass))
#define raw_spin_lock_nest_lock(lock, outer) \
	(lockdep_assert_held(outer), (void)snarl_lock(lock, SNARL_LOCK_SPIN | SNARL_LOCK_NO_ORDER))
#define raw_spin_is_locked(lock) ((snarl_lock_state(lock) & SNARL_HELD) != 0)
#define raw_spin_is_contended(lock) ((snarl_lock_state(lock) & SNARL_CONTENDED) != 0)
#define assert_raw_spin_locked(lock) snarl_assert_held(lock, SNARL_HELD)

#define cond_resched_lock(lock) ({ spin_unlock(lock); cond_resched(); spin_lock(lock); 1; })

SNARL_INLINE int atomic_dec_and_lock(atomic_t *count, spinlock_t *lock)
{
	if (atomic_add_unless(count, -1, 1))
		return 0;
	spin_lock(lock);
	if (atomic_dec_and_test(count))
		return 1;
	spin_unlock(lock);
	return 0;
}

#endif
