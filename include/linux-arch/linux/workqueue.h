#ifndef SNARL_LINUX_WORKQUEUE_H
#define SNARL_LINUX_WORKQUEUE_H

#include_next <linux/workqueue.h>

#undef work_pending
#define work_pending(work) (!!(snarl_defer_state(work) & SNARL_DEFER_PENDING))

#endif
