#ifndef _SNARL_LINUX_SEMAPHORE_H
#define _SNARL_LINUX_SEMAPHORE_H

#include <linux/jiffies.h>
#include <linux/spinlock.h>
#include <port/count.h>

struct semaphore { unsigned count; };

#define __SEMAPHORE_INITIALIZER(name, n) { n }
/* Linux 6.4 added the count; before that it was 1. */
#define DEFINE_SEMAPHORE(name, ...) struct semaphore name = { __VA_OPT__((__VA_ARGS__) - 1 +) 1 }

SNARL_INLINE int __snarl_down(struct semaphore *sem, unsigned flags, long ticks)
{
	might_sleep();
	return __snarl_count_take(&sem->count, flags, __snarl_deadline_in(ticks));
}

SNARL_INLINE void sema_init(struct semaphore *sem, int count) { sem->count = count; }
SNARL_INLINE void up(struct semaphore *sem) { __snarl_count_give(&sem->count); }
SNARL_INLINE void down(struct semaphore *sem) { __snarl_down(sem, 0, MAX_SCHEDULE_TIMEOUT); }
SNARL_INLINE int down_timeout(struct semaphore *sem, long ticks) { return __snarl_down(sem, 0, ticks) ? -ETIME : 0; }
/* Unlike every other trylock, 0 is success. */
SNARL_INLINE int down_trylock(struct semaphore *sem) { return !__snarl_count_try(&sem->count); }

SNARL_INLINE int down_interruptible(struct semaphore *sem)
{
	return __snarl_down(sem, SNARL_WAIT_INTERRUPTIBLE, MAX_SCHEDULE_TIMEOUT) ? -EINTR : 0;
}
#define down_killable down_interruptible

#endif
