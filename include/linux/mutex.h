#ifndef _SNARL_LINUX_MUTEX_H
#define _SNARL_LINUX_MUTEX_H

#include <linux/atomic.h>
#include <linux/lockdep.h>

struct mutex { int unused; };

#define __MUTEX_INITIALIZER(name) { 0 }
#define DEFINE_MUTEX(name) struct mutex name = { 0 }
#define mutex_init(lock) snarl_lock_init_here(lock)
#define __mutex_init(lock, name, key) snarl_lock_init(lock, key, name)

SNARL_INLINE void mutex_destroy(struct mutex *lock) { snarl_lock_destroy(lock); }
SNARL_INLINE void mutex_lock_nested(struct mutex *lock, unsigned subclass) { snarl_lock(lock, SNARL_LOCK_SUBCLASS(subclass)); }
SNARL_INLINE void mutex_lock(struct mutex *lock) { snarl_lock(lock, 0); }
SNARL_INLINE int mutex_trylock(struct mutex *lock) { return !snarl_lock(lock, SNARL_LOCK_TRY); }
SNARL_INLINE void mutex_unlock(struct mutex *lock) { snarl_unlock(lock, 0); }
SNARL_INLINE bool mutex_is_locked(struct mutex *lock) { return snarl_lock_state(lock) & SNARL_HELD; }

SNARL_INLINE int mutex_lock_interruptible_nested(struct mutex *lock, unsigned subclass)
{
	return snarl_lock(lock, SNARL_LOCK_INTERRUPTIBLE | SNARL_LOCK_SUBCLASS(subclass)) ? -EINTR : 0;
}

#define mutex_lock_interruptible(lock) mutex_lock_interruptible_nested(lock, 0)
#define mutex_lock_killable mutex_lock_interruptible
#define mutex_lock_killable_nested mutex_lock_interruptible_nested
#define mutex_lock_io mutex_lock
#define mutex_lock_nest_lock(lock, outer) (lockdep_assert_held(outer), (void)snarl_lock(lock, SNARL_LOCK_NO_ORDER))

SNARL_INLINE int atomic_dec_and_mutex_lock(atomic_t *count, struct mutex *lock)
{
	if (atomic_add_unless(count, -1, 1))
		return 0;
	mutex_lock(lock);
	if (atomic_dec_and_test(count))
		return 1;
	mutex_unlock(lock);
	return 0;
}

DEFINE_GUARD(mutex, struct mutex *, mutex_lock(_T), mutex_unlock(_T))

#endif
