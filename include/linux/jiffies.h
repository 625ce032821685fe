/* Clocks, in virtual time. */
#ifndef _SNARL_LINUX_JIFFIES_H
#define _SNARL_LINUX_JIFFIES_H

#include <linux/compiler.h>

#define HZ 1000
#define MSEC_PER_SEC 1000L
#define USEC_PER_MSEC 1000L
#define NSEC_PER_USEC 1000L
#define USEC_PER_SEC 1000000L
#define NSEC_PER_MSEC 1000000L
#define NSEC_PER_SEC 1000000000L
#define TICK_NSEC NSEC_PER_MSEC
#define MAX_SCHEDULE_TIMEOUT __LONG_MAX__
#define MAX_JIFFY_OFFSET ((__LONG_MAX__ >> 1) - 1)

#define get_jiffies_64() ((u64)(snarl_now() / TICK_NSEC))
#define jiffies_64 get_jiffies_64()
#define jiffies ((unsigned long)get_jiffies_64())

#define time_after(a, b) ((long)((b) - (a)) < 0)
#define time_after_eq(a, b) ((long)((a) - (b)) >= 0)
#define time_before(a, b) time_after(b, a)
#define time_before_eq(a, b) time_after_eq(b, a)
#define time_in_range(a, low, high) (time_after_eq(a, low) && time_before_eq(a, high))
#define time_is_before_jiffies(a) time_after(jiffies, a)
#define time_is_after_jiffies(a) time_before(jiffies, a)

#define secs_to_jiffies(s) ((unsigned long)(s) * HZ)
#define msecs_to_jiffies(ms) ((unsigned long)(ms))
#define usecs_to_jiffies(us) (((unsigned long)(us) + 999) / 1000)
#define nsecs_to_jiffies(ns) ((unsigned long)((ns) / TICK_NSEC))
#define jiffies_to_msecs(ticks) ((unsigned)(ticks))
#define jiffies_to_usecs(ticks) ((unsigned)(ticks) * 1000)
#define jiffies_to_nsecs(ticks) ((u64)(ticks) * TICK_NSEC)
#define round_jiffies(ticks) (ticks)
#define round_jiffies_relative(ticks) (ticks)

SNARL_INLINE snarl_time __snarl_deadline_in(long ticks)
{
	if (ticks == MAX_SCHEDULE_TIMEOUT)
		return SNARL_FOREVER;
	return snarl_now() + (snarl_time)(ticks > 0 ? ticks : 0) * TICK_NSEC;
}

/* Rounded up, and at least `least`. */
SNARL_INLINE long __snarl_ticks_left(snarl_time deadline, long least)
{
	snarl_time left;

	if (deadline < 0)
		return MAX_SCHEDULE_TIMEOUT;
	left = __builtin_ceil((deadline - snarl_now()) / TICK_NSEC);
	return left > least ? (long)left : least;
}

#endif
