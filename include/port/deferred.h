/* What timers, tasklets and work items share. */
#ifndef _SNARL_PORT_DEFERRED_H
#define _SNARL_PORT_DEFERRED_H

#include <port/pseudo-lock.h>

/*
 * An object may be freed while its call is pending. The report should name the target's callback, so the
 * code that starts it reads the object between these two, and `__snarl_report_if_freed` follows the call.
 */
SNARL_INLINE void __snarl_peek_begin(void)
{
	snarl_ignore_poison(1);
	snarl_ignore_races(1);
}

/* Returns the object if it has been freed. */
SNARL_INLINE const volatile char *__snarl_peek_end(const volatile void *object)
{
	snarl_ignore_races(-1);
	snarl_ignore_poison(-1);
	return snarl_is_freed(object) ? object : 0;
}

SNARL_INLINE void __snarl_report_if_freed(const volatile char *freed)
{
	if (freed)
		(void)*freed;
}

SNARL_INLINE int __snarl_pending(const volatile void *key)
{
	return snarl_defer_state(key) & SNARL_DEFER_PENDING;
}

SNARL_INLINE int __snarl_flush(const volatile void *key)
{
	return snarl_defer_wait(key, SNARL_DEFER_PENDING | SNARL_DEFER_RUNNING);
}

/* Goes on until the call is idle, since a running one may queue itself again. Returns 1 if it was pending. */
SNARL_INLINE int __snarl_cancel_sync(const volatile void *key)
{
	int pending = 0;

	do {
		pending |= snarl_defer_cancel(key);
		snarl_defer_wait(key, SNARL_DEFER_RUNNING);
	} while (snarl_defer_state(key));
	return pending;
}

#endif
