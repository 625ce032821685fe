#ifndef _SNARL_LINUX_SMP_H
#define _SNARL_LINUX_SMP_H

#include <linux/bug.h>
#include <linux/preempt.h>

#define NR_CPUS SNARL_MAX_CPUS
#define nr_cpu_ids ((unsigned)snarl_cpu_count())
#define num_possible_cpus() nr_cpu_ids
#define num_online_cpus() nr_cpu_ids
#define cpu_online(cpu) ((unsigned)(cpu) < nr_cpu_ids)
#define cpu_possible(cpu) cpu_online(cpu)
#define for_each_possible_cpu(cpu) for ((cpu) = 0; (int)(cpu) < snarl_cpu_count(); (cpu)++)
#define for_each_online_cpu(cpu) for_each_possible_cpu(cpu)
#define for_each_present_cpu(cpu) for_each_possible_cpu(cpu)
#define cpus_read_lock() might_sleep()
#define cpus_read_unlock() ((void)0)

typedef void (*smp_call_func_t)(void *info);

/* An interrupt on that CPU. The call always ends before this returns, whatever `wait` says. */
SNARL_INLINE int smp_call_function_single(int cpu, smp_call_func_t function, void *info, int wait)
{
	char key;

	if (!cpu_online(cpu))
		return -ENXIO;
	if (cpu == get_cpu()) {
		int enabled = snarl_irq_set(0);

		function(info);
		snarl_irq_set(enabled);
	} else {
		snarl_defer(&key, function, info, 0, 0, SNARL_DEFER_HARDIRQ | SNARL_DEFER_ON_CPU(cpu));
		snarl_defer_wait(&key, SNARL_DEFER_PENDING | SNARL_DEFER_RUNNING);
	}
	put_cpu();
	return 0;
}

SNARL_INLINE void __snarl_call_cpus(smp_call_func_t function, void *info, bool this_one)
{
	int self = get_cpu(), cpu;

	for_each_online_cpu(cpu)
		if (this_one || cpu != self)
			smp_call_function_single(cpu, function, info, 1);
	put_cpu();
}
#define smp_call_function(function, info, wait) __snarl_call_cpus(function, info, false)
#define on_each_cpu(function, info, wait) __snarl_call_cpus(function, info, true)

#endif
