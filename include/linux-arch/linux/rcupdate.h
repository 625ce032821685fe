#ifndef SNARL_LINUX_RCUPDATE_H
#define SNARL_LINUX_RCUPDATE_H

#include_next <linux/rcupdate.h>

#undef smp_mb__after_unlock_lock
#define smp_mb__after_unlock_lock() snarl_fence(SNARL_FENCE_AFTER_UNLOCK_LOCK)
#undef rcu_preempt_depth
#define rcu_preempt_depth() (!!(snarl_context() & SNARL_IN_RCU))

#endif
