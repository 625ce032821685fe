/* Tasklets, and the types of interrupt handlers. SNARL_IRQ names a handler. */
#ifndef _SNARL_LINUX_INTERRUPT_H
#define _SNARL_LINUX_INTERRUPT_H

#include <linux/bitops.h>
#include <linux/smp.h>
#include <linux/spinlock.h>
#include <linux/workqueue.h>

typedef enum irqreturn { IRQ_NONE, IRQ_HANDLED, IRQ_WAKE_THREAD } irqreturn_t;
typedef irqreturn_t (*irq_handler_t)(int irq, void *device);
#define IRQ_RETVAL(handled) ((handled) ? IRQ_HANDLED : IRQ_NONE)

struct tasklet_struct {
	void (*callback)(struct tasklet_struct *tasklet);
	void (*func)(unsigned long data);
	unsigned long data;
	/* Twice the number of disables, plus 1 if a run was put off by them. */
	unsigned __disabled;
};

#define DECLARE_TASKLET(name, function) struct tasklet_struct name = { .callback = (function) }
#define DECLARE_TASKLET_DISABLED(name, function) struct tasklet_struct name = { .callback = (function), .__disabled = 2 }
#define DECLARE_TASKLET_OLD(name, function) struct tasklet_struct name = { .func = (function) }
#define tasklet_setup(tasklet, function) ((void)(*(tasklet) = (struct tasklet_struct){ .callback = (function) }))
#define tasklet_init(tasklet, function, value) ((void)(*(tasklet) = (struct tasklet_struct){ .func = (function), .data = (value) }))
#define from_tasklet(variable, tasklet, member) container_of(tasklet, __typeof__(*variable), member)

static __maybe_unused void __snarl_run_tasklet(struct tasklet_struct *tasklet)
{
	unsigned disabled = 0;

	/* When it is enabled this exchanges 0 for 0, which reads the newest value. */
	while (!try_cmpxchg(&tasklet->__disabled, &disabled, disabled ? disabled | 1 : 0))
		;
	if (disabled)
		return;
	if (tasklet->callback)
		tasklet->callback(tasklet);
	else
		tasklet->func(tasklet->data);
}

/* It runs on the CPU that scheduled it. */
SNARL_INLINE void tasklet_schedule(struct tasklet_struct *tasklet)
{
	smp_mb();
	snarl_defer(tasklet, __snarl_run_tasklet, tasklet, 0, 0, SNARL_DEFER_SOFTIRQ | SNARL_DEFER_ON_CPU(snarl_cpu()));
}
#define tasklet_hi_schedule tasklet_schedule

SNARL_INLINE void tasklet_disable_nosync(struct tasklet_struct *tasklet)
{
	__atomic_fetch_add(&tasklet->__disabled, 2, __ATOMIC_SEQ_CST);
}

SNARL_INLINE void tasklet_disable(struct tasklet_struct *tasklet)
{
	tasklet_disable_nosync(tasklet);
	snarl_defer_wait(tasklet, SNARL_DEFER_RUNNING);
}
#define tasklet_disable_in_atomic tasklet_disable

SNARL_INLINE void tasklet_enable(struct tasklet_struct *tasklet)
{
	unsigned disabled = 2;

	while (!try_cmpxchg(&tasklet->__disabled, &disabled, disabled == 3 ? 0 : disabled - 2))
		;
	if (disabled == 3)
		tasklet_schedule(tasklet);
}

SNARL_INLINE void tasklet_kill(struct tasklet_struct *tasklet)
{
	might_sleep();
	__snarl_flush(tasklet);
	__snarl_cancel_sync(tasklet);
}

#endif
