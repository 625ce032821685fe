#ifndef _SNARL_LINUX_SCHED_H
#define _SNARL_LINUX_SCHED_H

#include <linux/sched/task.h>
#include <linux/smp.h>
#include <linux/spinlock.h>

#define current get_current()

#endif
