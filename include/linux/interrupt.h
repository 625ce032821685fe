/* Interrupt lines, softirqs and tasklets. */
#ifndef _SNARL_LINUX_INTERRUPT_H
#define _SNARL_LINUX_INTERRUPT_H

#include <linux/bitops.h>
#include <linux/smp.h>
#include <linux/spinlock.h>
#include <linux/workqueue.h>

typedef enum irqreturn { IRQ_NONE, IRQ_HANDLED, IRQ_WAKE_THREAD } irqreturn_t;
typedef irqreturn_t (*irq_handler_t)(int irq, void *device);
#define IRQ_RETVAL(handled) ((handled) ? IRQ_HANDLED : IRQ_NONE)

#define IRQF_TRIGGER_RISING 0x1
#define IRQF_TRIGGER_FALLING 0x2
#define IRQF_TRIGGER_HIGH 0x4
#define IRQF_TRIGGER_LOW 0x8
#define IRQF_SHARED 0x80
#define IRQF_ONESHOT 0x2000
#define IRQF_NO_AUTOEN 0x80000

/* lib/linux-irq.c. A line may interrupt at any moment from its request on. */
int request_threaded_irq(unsigned irq, irq_handler_t handler, irq_handler_t thread, unsigned long flags, const char *name,
			 void *device);
#define request_irq(irq, handler, flags, name, device) request_threaded_irq(irq, handler, NULL, flags, name, device)
void free_irq(unsigned irq, void *device);
void disable_irq_nosync(unsigned irq);
void enable_irq(unsigned irq);
void synchronize_irq(unsigned irq);
SNARL_INLINE void disable_irq(unsigned irq) { disable_irq_nosync(irq); synchronize_irq(irq); }

enum {
	HI_SOFTIRQ, TIMER_SOFTIRQ, NET_TX_SOFTIRQ, NET_RX_SOFTIRQ, BLOCK_SOFTIRQ, IRQ_POLL_SOFTIRQ, TASKLET_SOFTIRQ,
	SCHED_SOFTIRQ, HRTIMER_SOFTIRQ, RCU_SOFTIRQ, NR_SOFTIRQS
};

/* A softirq is pending once for each CPU, and may run on all of them at once. */
struct softirq_action {
	void *action;
	char __keys[SNARL_MAX_CPUS];
};
__weak struct softirq_action __snarl_softirqs[NR_SOFTIRQS];

SNARL_INLINE void open_softirq(int number, void *action) { __snarl_softirqs[number].action = action; }

SNARL_INLINE void raise_softirq(unsigned number)
{
	struct softirq_action *softirq = &__snarl_softirqs[number];
	int cpu = get_cpu();

	snarl_defer(&softirq->__keys[cpu], softirq->action, softirq, 0, 0, SNARL_DEFER_SOFTIRQ | SNARL_DEFER_ON_CPU(cpu));
	put_cpu();
}
#define raise_softirq_irqoff raise_softirq
#define __raise_softirq_irqoff raise_softirq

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

	__snarl_peek_begin();
	/* When it is enabled this exchanges 0 for 0, which reads the newest value. */
	while (!try_cmpxchg(&tasklet->__disabled, &disabled, disabled ? disabled | 1 : 0))
		;
	__auto_type callback = tasklet->callback;
	__auto_type func = callback ? NULL : tasklet->func;
	unsigned long data = callback ? 0 : tasklet->data;
	__auto_type freed = __snarl_peek_end(tasklet);

	if (!disabled)
		callback ? callback(tasklet) : func(data);
	__snarl_report_if_freed(freed);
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
