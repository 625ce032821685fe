#ifndef _SNARL_LINUX_IRQ_WORK_H
#define _SNARL_LINUX_IRQ_WORK_H

#include <linux/smp.h>
#include <port/deferred.h>

struct irq_work { void (*func)(struct irq_work *work); };

#define IRQ_WORK_INIT(function) ((struct irq_work){ (function) })
#define DEFINE_IRQ_WORK(name, function) struct irq_work name = { (function) }
#define init_irq_work(work, function) ((void)((work)->func = (function)))

SNARL_INLINE bool irq_work_queue_on(struct irq_work *work, int cpu)
{
	smp_mb();
	return !snarl_defer(work, work->func, work, 0, 0, SNARL_DEFER_HARDIRQ | SNARL_DEFER_ON_CPU(cpu));
}

SNARL_INLINE bool irq_work_queue(struct irq_work *work) { return irq_work_queue_on(work, snarl_cpu()); }
SNARL_INLINE void irq_work_sync(struct irq_work *work) { might_sleep(); __snarl_flush(work); }

#endif
