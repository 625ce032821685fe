/* The machine keeps the counts; Linux's word is made up when it is asked for. */
#ifndef SNARL_ASM_PREEMPT_H
#define SNARL_ASM_PREEMPT_H

#include <linux/thread_info.h>
#include <snarl.h>

#define PREEMPT_ENABLED 0

SNARL_INLINE int preempt_count(void)
{
	int context = snarl_context();

	return (context & SNARL_PREEMPT_OFF ? PREEMPT_OFFSET : 0) + (context & SNARL_IN_SOFTIRQ ? SOFTIRQ_OFFSET : 0) +
	       (context & SNARL_SOFTIRQS_OFF ? SOFTIRQ_DISABLE_OFFSET : 0) +
	       (context & SNARL_IN_HARDIRQ ? HARDIRQ_OFFSET : 0);
}

SNARL_INLINE void __snarl_preempt_count_change(int value, int sign)
{
	if (value & PREEMPT_MASK)
		snarl_preempt_disable(sign);
	if (value & SOFTIRQ_MASK)
		snarl_softirq_disable(sign);
}

#define __preempt_count_add(value) __snarl_preempt_count_change(value, 1)
#define __preempt_count_sub(value) __snarl_preempt_count_change(value, -1)

/* The machine preempts by itself. */
#define __preempt_count_dec_and_test() (__preempt_count_sub(1), false)
#define should_resched(offset) false
#define test_preempt_need_resched() false
#define set_preempt_need_resched() ((void)0)
#define clear_preempt_need_resched() ((void)0)
#define __preempt_schedule() ((void)0)
#define __preempt_schedule_notrace() ((void)0)

#endif
