/* What timers, tasklets and work items share. */
#ifndef _SNARL_PORT_DEFERRED_H
#define _SNARL_PORT_DEFERRED_H

#include <port/pseudo-lock.h>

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
	/* A call that ended just before that last look has yet to be ordered before the caller. */
	snarl_defer_wait(key, SNARL_DEFER_RUNNING);
	return pending;
}

#endif
