/* A count that threads wait on: the body of every semaphore and completion. */
#ifndef _SNARL_PORT_COUNT_H
#define _SNARL_PORT_COUNT_H

#include <snarl.h>

/* A port whose sleeps can end for a reason of its own defines this first. */
#ifndef __SNARL_COMMIT
#define __SNARL_COMMIT snarl_wait_commit
#endif

/* For a wake that follows the store which lets the waiter go on and free the object. */
SNARL_INLINE void __snarl_wake_late(const volatile void *channel, int count)
{
	snarl_ignore_poison(1);
	snarl_wake(channel, count);
	snarl_ignore_poison(-1);
}

SNARL_INLINE snarl_time __snarl_deadline(snarl_time timeout)
{
	return timeout < 0 ? SNARL_FOREVER : snarl_now() + timeout;
}

SNARL_INLINE snarl_time __snarl_time_left(snarl_time deadline)
{
	snarl_time left;

	if (deadline < 0)
		return SNARL_FOREVER;
	left = deadline - snarl_now();
	return left > 0 ? left : 0;
}

/* Guessing 1 saves a load, and a failed exchange never reads a stale value. */
SNARL_INLINE int __snarl_count_try(volatile unsigned *count)
{
	unsigned seen = 1;

	while (!__atomic_compare_exchange_n(count, &seen, seen - 1, 0, __ATOMIC_ACQUIRE, __ATOMIC_RELAXED))
		if (!seen)
			return 0;
	return 1;
}

SNARL_INLINE int __snarl_count_take(volatile unsigned *count, unsigned flags, snarl_time deadline)
{
	if (__snarl_count_try(count))
		return SNARL_OK;
	for (;;) {
		int status;

		snarl_wait_prepare(count, flags);
		if (__snarl_count_try(count)) {
			/* That wake announced another unit, so it belongs to another waiter. */
			if (snarl_wait_cancel())
				__snarl_wake_late(count, 1);
			return SNARL_OK;
		}
		status = __SNARL_COMMIT(__snarl_time_left(deadline));
		if (__snarl_count_try(count))
			return SNARL_OK;
		if (status != SNARL_OK)
			return status;
	}
}

SNARL_INLINE void __snarl_count_give(volatile unsigned *count)
{
	__atomic_fetch_add(count, 1, __ATOMIC_RELEASE);
	__snarl_wake_late(count, 1);
}

/* Sleeps through wakes that were meant for something else. */
SNARL_INLINE int __snarl_sleep_until(snarl_time deadline, unsigned flags)
{
	int status;

	do {
		snarl_wait_prepare(0, flags | SNARL_WAIT_LAZY);
		status = __SNARL_COMMIT(__snarl_time_left(deadline));
	} while (status == SNARL_OK);
	return status;
}

#endif
