/* The wait_event family of <linux/wait.h>. */
#ifndef _SNARL_PORT_WAIT_EVENT_H
#define _SNARL_PORT_WAIT_EVENT_H

/*
 * Gives the ticks left (at least 1) once `condition` holds, 0 on a time-out, or -ERESTARTSYS.
 * `join` starts each round, `leave` ends the wait, and `before` and `after` surround each sleep.
 */
#define __snarl_wait_loop(condition, ticks, join, leave, before, after) \
	({ \
		snarl_time __deadline = __snarl_deadline_in(ticks); \
		int __status = SNARL_OK; \
		bool __met = (condition); \
		if (!__met) { \
			while (join, !(__met = (condition)) && __status == SNARL_OK) { \
				before; \
				__status = snarl_wait_commit(__snarl_time_left(__deadline)); \
				after; \
			} \
			leave; \
		} \
		__met ? __snarl_ticks_left(__deadline, 1) : __status == SNARL_INTERRUPTED ? (long)-ERESTARTSYS : 0L; \
	})

/* An exclusive waiter that gives up must not swallow a wake. */
SNARL_INLINE void __snarl_leave_queue(wait_queue_head_t *queue, unsigned flags, bool met)
{
	if (snarl_wait_cancel() && !met && !(flags & SNARL_WAIT_UNCOUNTED))
		snarl_wake(queue, 1);
	__snarl_count_waiter(queue, -1);
}

#define __snarl_wait_event(queue, condition, flags, ticks, before, after) \
	({ \
		bool __counted = false; \
		__snarl_wait_loop(condition, ticks, __snarl_join_queue(&(queue), flags, &__counted), \
				  __snarl_leave_queue(&(queue), flags, __met), before, after); \
	})
#define __snarl_wait_timed(queue, condition, flags, ticks) \
	({ might_sleep(); __snarl_wait_event(queue, condition, flags, ticks, , ); })
#define __snarl_wait_result(result) ({ (result) < 0 ? -ERESTARTSYS : 0; })
#define __snarl_wait_around(queue, condition, flags, before, after) \
	__snarl_wait_result(__snarl_wait_event(queue, condition, flags, MAX_SCHEDULE_TIMEOUT, before, after))
#define __snarl_wait_plain(queue, condition, flags) ({ might_sleep(); __snarl_wait_around(queue, condition, flags, , ); })

#define __SNARL_SHARED SNARL_WAIT_UNCOUNTED
#define __SNARL_SIGNALS (SNARL_WAIT_UNCOUNTED | SNARL_WAIT_INTERRUPTIBLE)

#define wait_event(queue, condition) ((void)__snarl_wait_plain(queue, condition, __SNARL_SHARED))
#define wait_event_idle(queue, condition) ((void)__snarl_wait_plain(queue, condition, __SNARL_SHARED | SNARL_WAIT_IDLE))
#define wait_event_idle_exclusive(queue, condition) ((void)__snarl_wait_plain(queue, condition, SNARL_WAIT_IDLE))
#define wait_event_interruptible(queue, condition) __snarl_wait_plain(queue, condition, __SNARL_SIGNALS)
#define wait_event_interruptible_exclusive(queue, condition) __snarl_wait_plain(queue, condition, SNARL_WAIT_INTERRUPTIBLE)

#define wait_event_timeout(queue, condition, ticks) __snarl_wait_timed(queue, condition, __SNARL_SHARED, ticks)
#define wait_event_idle_timeout wait_event_timeout
#define wait_event_idle_exclusive_timeout(queue, condition, ticks) __snarl_wait_timed(queue, condition, 0, ticks)
#define wait_event_interruptible_timeout(queue, condition, ticks) __snarl_wait_timed(queue, condition, __SNARL_SIGNALS, ticks)

#define wait_event_cmd(queue, condition, before, after) \
	((void)__snarl_wait_around(queue, condition, __SNARL_SHARED, before, after))
#define wait_event_exclusive_cmd(queue, condition, before, after) \
	((void)__snarl_wait_around(queue, condition, 0, before, after))
#define wait_event_lock_irq_cmd(queue, condition, lock, command) \
	wait_event_cmd(queue, condition, spin_unlock_irq(&(lock)); command, spin_lock_irq(&(lock)))
#define wait_event_lock_irq(queue, condition, lock) wait_event_lock_irq_cmd(queue, condition, lock, )
#define wait_event_interruptible_lock_irq(queue, condition, lock) \
	__snarl_wait_around(queue, condition, __SNARL_SIGNALS, spin_unlock_irq(&(lock)), spin_lock_irq(&(lock)))
#define wait_event_lock_irq_timeout(queue, condition, lock, ticks) \
	__snarl_wait_event(queue, condition, __SNARL_SHARED, ticks, spin_unlock_irq(&(lock)), spin_lock_irq(&(lock)))
#define wait_event_interruptible_lock_irq_timeout(queue, condition, lock, ticks) \
	__snarl_wait_event(queue, condition, __SNARL_SIGNALS, ticks, spin_unlock_irq(&(lock)), spin_lock_irq(&(lock)))

#define __snarl_wait_locked(queue, condition, flags, form) \
	__snarl_wait_around(queue, condition, flags, spin_unlock##form(&(queue).lock), spin_lock##form(&(queue).lock))
#define wait_event_interruptible_locked(queue, condition) __snarl_wait_locked(queue, condition, __SNARL_SIGNALS, )
#define wait_event_interruptible_locked_irq(queue, condition) __snarl_wait_locked(queue, condition, __SNARL_SIGNALS, _irq)
#define wait_event_interruptible_exclusive_locked(queue, condition) \
	__snarl_wait_locked(queue, condition, SNARL_WAIT_INTERRUPTIBLE, )
#define wait_event_interruptible_exclusive_locked_irq(queue, condition) \
	__snarl_wait_locked(queue, condition, SNARL_WAIT_INTERRUPTIBLE, _irq)

#define io_wait_event wait_event
#define wait_event_killable wait_event_interruptible
#define wait_event_killable_timeout wait_event_interruptible_timeout
#define wait_event_killable_exclusive wait_event_interruptible_exclusive
#define wait_event_freezable wait_event_interruptible
#define wait_event_freezable_timeout wait_event_interruptible_timeout
#define wait_event_freezable_exclusive wait_event_interruptible_exclusive

#endif
