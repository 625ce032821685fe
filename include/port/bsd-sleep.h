/* What a BSD kernel's locks and sleeps share. */
#ifndef _SNARL_PORT_BSD_SLEEP_H
#define _SNARL_PORT_BSD_SLEEP_H

#include <port/count.h>
#include <port/errno.h>

enum { hz = 1000 };
#define __SNARL_TICK (1e9 / hz)

/* Zero ticks is no time-out. */
SNARL_INLINE snarl_time __snarl_timeout(int count) { return count ? (count > 0 ? count : 1) * __SNARL_TICK : SNARL_FOREVER; }

/* Says that the caller may sleep for any time, which is misuse under a mutex even if it never does. */
SNARL_INLINE void __snarl_may_sleep_long(void) { snarl_sleep(0, 0); }

/* Interrupts stay off until a thread's last spin mutex is released, in whatever order. */
__attribute__((__weak__)) _Thread_local struct { int depth, enabled; } __snarl_spinlocks;

SNARL_INLINE void spinlock_enter(void)
{
	int enabled = snarl_irq_set(0);

	if (!__snarl_spinlocks.depth++)
		__snarl_spinlocks.enabled = enabled;
}

SNARL_INLINE void spinlock_exit(void)
{
	if (!--__snarl_spinlocks.depth)
		snarl_irq_set(__snarl_spinlocks.enabled);
}

/* A spin mutex of the port's own, which lockdep leaves out of its order. */
SNARL_INLINE void __snarl_inner_lock(const void *address)
{
	spinlock_enter();
	snarl_lock(address, SNARL_LOCK_SPIN | SNARL_LOCK_NO_ORDER);
}

SNARL_INLINE void __snarl_inner_unlock(const void *address)
{
	snarl_unlock(address, 0);
	spinlock_exit();
}

/* The first member of every lock. It holds SNARL_LOCK_ flags; without SPIN or NO_SLEEP it is an sx lock. */
struct lock_object { unsigned __flags; };

/* As in WITNESS, locks of one name are one class. */
SNARL_INLINE void __snarl_bsd_init(struct lock_object *lock, const char *class, unsigned flags)
{
	snarl_lock_init(lock, 0, class);
	lock->__flags = flags;
}

SNARL_INLINE int __snarl_bsd_lock(struct lock_object *lock, unsigned how)
{
	unsigned flags = lock->__flags | how;
	int status;

	if (flags & SNARL_LOCK_SPIN)
		spinlock_enter();
	else if (!(flags & (SNARL_LOCK_NO_SLEEP | SNARL_LOCK_TRY)))
		__snarl_may_sleep_long();
	status = snarl_lock(lock, how & SNARL_LOCK_SHARED ? flags & ~SNARL_LOCK_RECURSIVE : flags);
	if (status && (flags & SNARL_LOCK_SPIN))
		spinlock_exit();
	return status;
}

SNARL_INLINE void __snarl_bsd_unlock(struct lock_object *lock, unsigned how)
{
	unsigned flags = lock->__flags;

	snarl_unlock(lock, how);
	if (flags & SNARL_LOCK_SPIN)
		spinlock_exit();
}

SNARL_INLINE unsigned __snarl_held_how(struct lock_object *lock)
{
	return snarl_lock_state(lock) & SNARL_SHARED_BY_ME ? SNARL_LOCK_SHARED : 0;
}

/* A lock may be destroyed by its holder. */
SNARL_INLINE void __snarl_bsd_destroy(struct lock_object *lock)
{
	if (snarl_lock_state(lock) & SNARL_HELD_BY_ME)
		__snarl_bsd_unlock(lock, 0);
	snarl_lock_destroy(lock);
}

#define LA_UNLOCKED 0
#define LA_LOCKED (SNARL_HELD_BY_ME | SNARL_SHARED_BY_ME)
#define LA_SLOCKED SNARL_SHARED_BY_ME
#define LA_XLOCKED SNARL_HELD_BY_ME
/* Accepted, and not checked. */
#define LA_RECURSED 0
#define LA_NOTRECURSED 0

SNARL_INLINE int __snarl_sleep_error(int status)
{
	return status == SNARL_INTERRUPTED ? EINTR : status == SNARL_TIMED_OUT ? EWOULDBLOCK : 0;
}

/* Drops `lock`, if there is one, only once a wake-up can no longer be missed. */
SNARL_INLINE int __snarl_sleep_on(const void *channel, struct lock_object *lock, unsigned flags, int timeout, int relocks)
{
	unsigned how = lock ? __snarl_held_how(lock) : 0;
	int status;

	snarl_wait_prepare(channel, flags);
	if (lock)
		__snarl_bsd_unlock(lock, how);
	status = snarl_wait_commit(__snarl_timeout(timeout));
	if (lock && relocks)
		__snarl_bsd_lock(lock, how);
	return __snarl_sleep_error(status);
}

#endif
