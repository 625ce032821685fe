#ifndef SNARL_LINUX_HRTIMER_H
#define SNARL_LINUX_HRTIMER_H

#include_next <linux/hrtimer.h>

#define hrtimer_is_queued(timer) (!!(snarl_defer_state(timer) & SNARL_DEFER_PENDING))
#define hrtimer_callback_running(timer) (!!(snarl_defer_state(timer) & SNARL_DEFER_RUNNING))

#endif
