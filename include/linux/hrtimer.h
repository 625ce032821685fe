/* High-resolution timers. They run as hard interrupts unless set up in a _SOFT mode. */
#ifndef _SNARL_LINUX_HRTIMER_H
#define _SNARL_LINUX_HRTIMER_H

#include <linux/ktime.h>
#include <linux/lockdep.h>
#include <port/deferred.h>

#ifndef CLOCK_MONOTONIC
#define CLOCK_REALTIME 0
#define CLOCK_MONOTONIC 1
#endif

enum hrtimer_restart { HRTIMER_NORESTART, HRTIMER_RESTART };
enum hrtimer_mode {
	HRTIMER_MODE_ABS = 0,
	HRTIMER_MODE_REL = 1,
	HRTIMER_MODE_SOFT = 4,
	HRTIMER_MODE_ABS_SOFT = 4,
	HRTIMER_MODE_REL_SOFT = 5,
	HRTIMER_MODE_ABS_HARD = 8,
	HRTIMER_MODE_REL_HARD = 9,
};

struct hrtimer {
	enum hrtimer_restart (*function)(struct hrtimer *timer);
	ktime_t __expires;
	unsigned __context;
};

#define hrtimer_setup(timer, callback, clock, mode) \
	((void)(*(timer) = (struct hrtimer){ (callback), 0, (mode) & HRTIMER_MODE_SOFT ? SNARL_DEFER_SOFTIRQ : SNARL_DEFER_HARDIRQ }))
#define hrtimer_init(timer, clock, mode) hrtimer_setup(timer, NULL, clock, mode)

static __maybe_unused void __snarl_run_hrtimer(struct hrtimer *timer);

SNARL_INLINE void __snarl_arm_hrtimer(struct hrtimer *timer, ktime_t expires, unsigned how)
{
	snarl_time delay = expires - snarl_now();

	snarl_defer(timer, __snarl_run_hrtimer, timer, 0, delay > 0 ? delay : 0, timer->__context | how);
}

static void __snarl_run_hrtimer(struct hrtimer *timer)
{
	__snarl_peek_begin();
	__auto_type function = timer->function;
	__auto_type freed = __snarl_peek_end(timer);
	enum hrtimer_restart restart = function(timer);

	__snarl_report_if_freed(freed);
	if (restart == HRTIMER_RESTART)
		__snarl_arm_hrtimer(timer, READ_ONCE(timer->__expires), 0);
}

SNARL_INLINE void hrtimer_start(struct hrtimer *timer, ktime_t when, enum hrtimer_mode mode)
{
	if (mode & HRTIMER_MODE_REL)
		when += ktime_get();
	WRITE_ONCE(timer->__expires, when);
	__snarl_arm_hrtimer(timer, when, SNARL_DEFER_REARM);
}

/* Returns how many intervals were skipped. */
SNARL_INLINE u64 hrtimer_forward(struct hrtimer *timer, ktime_t now, ktime_t interval)
{
	ktime_t expires = READ_ONCE(timer->__expires), step = interval > 0 ? interval : 1;
	u64 overruns = now < expires ? 0 : (now - expires) / step + 1;

	WRITE_ONCE(timer->__expires, expires + overruns * step);
	return overruns;
}

#define hrtimer_forward_now(timer, interval) hrtimer_forward(timer, ktime_get(), interval)
#define hrtimer_cancel(timer) __snarl_cancel_sync(timer)
#define hrtimer_try_to_cancel(timer) (hrtimer_callback_running(timer) ? -1 : hrtimer_cancel(timer))
#define hrtimer_active(timer) (snarl_defer_state(timer) != 0)
#define hrtimer_is_queued(timer) __snarl_pending(timer)
#define hrtimer_callback_running(timer) ((snarl_defer_state(timer) & SNARL_DEFER_RUNNING) != 0)

#endif
