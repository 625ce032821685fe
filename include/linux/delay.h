#ifndef _SNARL_LINUX_DELAY_H
#define _SNARL_LINUX_DELAY_H

#include <linux/jiffies.h>
#include <port/count.h>

#define ndelay(ns) snarl_delay(ns)
#define udelay(us) snarl_delay((us) * 1e3)
#define mdelay(ms) snarl_delay((ms) * 1e6)

SNARL_INLINE void fsleep(unsigned long us) { __snarl_sleep_until(__snarl_deadline(us * 1e3), 0); }
SNARL_INLINE void usleep_range(unsigned long least, unsigned long most) { fsleep(least); }
SNARL_INLINE void msleep(unsigned ms) { __snarl_sleep_until(__snarl_deadline(ms * 1e6), 0); }
SNARL_INLINE void ssleep(unsigned seconds) { msleep(seconds * 1000); }

SNARL_INLINE unsigned long msleep_interruptible(unsigned ms)
{
	snarl_time deadline = __snarl_deadline(ms * 1e6);

	if (__snarl_sleep_until(deadline, SNARL_WAIT_INTERRUPTIBLE) == SNARL_TIMED_OUT)
		return 0;
	return __snarl_ticks_left(deadline, 0);
}

#endif
