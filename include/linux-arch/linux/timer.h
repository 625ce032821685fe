#ifndef SNARL_LINUX_TIMER_H
#define SNARL_LINUX_TIMER_H

#include_next <linux/timer.h>

#define timer_pending(timer) (!!(snarl_defer_state(timer) & SNARL_DEFER_PENDING))

#endif
