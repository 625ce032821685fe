#ifndef _SNARL_LINUX_COMPLETION_H
#define _SNARL_LINUX_COMPLETION_H

#include <linux/wait.h>

struct completion { unsigned done; };

#define COMPLETION_INITIALIZER(name) { 0 }
#define DECLARE_COMPLETION(name) struct completion name = { 0 }
#define DECLARE_COMPLETION_ONSTACK(name) DECLARE_COMPLETION(name)

SNARL_INLINE void init_completion(struct completion *x) { x->done = 0; }
SNARL_INLINE void reinit_completion(struct completion *x) { WRITE_ONCE(x->done, 0); }
SNARL_INLINE void complete(struct completion *x) { __snarl_count_give(&x->done); }
SNARL_INLINE bool try_wait_for_completion(struct completion *x) { return __snarl_count_try(&x->done); }
SNARL_INLINE bool completion_done(struct completion *x) { return smp_load_acquire(&x->done); }

/* More than any execution can use up. */
SNARL_INLINE void complete_all(struct completion *x)
{
	__atomic_fetch_or(__snarl_marked(&x->done), 1U << 30, __ATOMIC_RELEASE);
	__snarl_wake_late(&x->done, SNARL_WAKE_ALL);
}

SNARL_INLINE long __snarl_wait_for(struct completion *x, unsigned flags, long ticks)
{
	snarl_time deadline = __snarl_deadline_in(ticks);
	int status;

	might_sleep();
	status = __snarl_count_take(&x->done, flags, deadline);
	if (status == SNARL_OK)
		return __snarl_ticks_left(deadline, 1);
	return status == SNARL_INTERRUPTED ? -ERESTARTSYS : 0;
}

SNARL_INLINE void wait_for_completion(struct completion *x) { __snarl_wait_for(x, 0, MAX_SCHEDULE_TIMEOUT); }

SNARL_INLINE unsigned long wait_for_completion_timeout(struct completion *x, unsigned long ticks)
{
	return __snarl_wait_for(x, 0, ticks);
}

SNARL_INLINE long wait_for_completion_interruptible_timeout(struct completion *x, unsigned long ticks)
{
	return __snarl_wait_for(x, SNARL_WAIT_INTERRUPTIBLE, ticks);
}

SNARL_INLINE int wait_for_completion_interruptible(struct completion *x)
{
	return wait_for_completion_interruptible_timeout(x, MAX_SCHEDULE_TIMEOUT) < 0 ? -ERESTARTSYS : 0;
}

#define wait_for_completion_io wait_for_completion
#define wait_for_completion_io_timeout wait_for_completion_timeout
#define wait_for_completion_killable wait_for_completion_interruptible
#define wait_for_completion_killable_timeout wait_for_completion_interruptible_timeout

#endif
