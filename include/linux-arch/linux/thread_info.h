#ifndef SNARL_LINUX_THREAD_INFO_H
#define SNARL_LINUX_THREAD_INFO_H

#include_next <linux/thread_info.h>
#include <snarl.h>

/* Signals are the machine's, and whether the scheduler wants the CPU back is the input's choice. */
SNARL_INLINE int __snarl_test_thread_flag(struct thread_info *info, int flag)
{
	if (flag == TIF_NEED_RESCHED)
		return snarl_choose(4) == 3;
	if (flag == TIF_SIGPENDING)
		return (snarl_context() & SNARL_SIGNAL_PENDING) && info == current_thread_info();
	return flag != TIF_NOTIFY_SIGNAL && test_ti_thread_flag(info, flag);
}
#define test_ti_thread_flag __snarl_test_thread_flag

#endif
