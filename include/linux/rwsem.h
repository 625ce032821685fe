#ifndef _SNARL_LINUX_RWSEM_H
#define _SNARL_LINUX_RWSEM_H

#include <linux/atomic.h>
#include <linux/lockdep.h>

struct rw_semaphore { int unused; };

#define __RWSEM_INITIALIZER(name) { 0 }
#define DECLARE_RWSEM(name) struct rw_semaphore name = { 0 }
#define init_rwsem(sem) snarl_lock_init_here(sem)

#define __SNARL_RWSEM(side, how) \
	SNARL_INLINE void down_##side##_nested(struct rw_semaphore *sem, int subclass) \
	{ \
		snarl_lock(sem, (how) | SNARL_LOCK_SUBCLASS(subclass)); \
	} \
	SNARL_INLINE int down_##side##_killable(struct rw_semaphore *sem) \
	{ \
		return snarl_lock(sem, (how) | SNARL_LOCK_INTERRUPTIBLE) ? -EINTR : 0; \
	} \
	SNARL_INLINE int down_##side##_trylock(struct rw_semaphore *sem) { return !snarl_lock(sem, (how) | SNARL_LOCK_TRY); } \
	SNARL_INLINE void down_##side(struct rw_semaphore *sem) { snarl_lock(sem, how); } \
	SNARL_INLINE void up_##side(struct rw_semaphore *sem) { snarl_unlock(sem, how); } \
	DEFINE_GUARD(rwsem_##side, struct rw_semaphore *, down_##side(_T), up_##side(_T))

__SNARL_RWSEM(read, SNARL_LOCK_SHARED | SNARL_LOCK_FAIR)
__SNARL_RWSEM(write, 0)

#define down_read_interruptible down_read_killable
#define down_write_nest_lock(sem, outer) (lockdep_assert_held(outer), (void)snarl_lock(sem, SNARL_LOCK_NO_ORDER))
#define down_read_non_owner(sem) \
	((void)snarl_lock(sem, SNARL_LOCK_SHARED | SNARL_LOCK_FAIR | SNARL_LOCK_ANY_OWNER | SNARL_LOCK_NO_ORDER))
#define up_read_non_owner(sem) up_read(sem)
#define downgrade_write(sem) snarl_unlock(sem, SNARL_LOCK_DOWNGRADE)
#define rwsem_is_locked(sem) ((snarl_lock_state(sem) & SNARL_HELD) != 0)
#define rwsem_is_contended(sem) ((snarl_lock_state(sem) & SNARL_CONTENDED) != 0)

#endif
