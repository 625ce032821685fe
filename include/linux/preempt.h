/* The state of a CPU: preemption, softirqs and interrupts. */
#ifndef _SNARL_LINUX_PREEMPT_H
#define _SNARL_LINUX_PREEMPT_H

#include <linux/cleanup.h>

#define preempt_disable() snarl_preempt_disable(1)
#define preempt_enable() snarl_preempt_disable(-1)
#define preempt_enable_no_resched() preempt_enable()
#define preempt_disable_notrace() preempt_disable()
#define preempt_enable_notrace() preempt_enable()
#define migrate_disable() snarl_migrate_disable(1)
#define migrate_enable() snarl_migrate_disable(-1)
#define local_bh_disable() snarl_softirq_disable(1)
#define local_bh_enable() snarl_softirq_disable(-1)

#define local_irq_disable() ((void)snarl_irq_set(0))
#define local_irq_enable() ((void)snarl_irq_set(1))
#define local_irq_save(flags) ((void)((flags) = snarl_irq_set(0)))
#define local_irq_restore(flags) ((void)snarl_irq_set((flags) != 0))
#define local_save_flags(flags) ((void)((flags) = !irqs_disabled()))
#define irqs_disabled_flags(flags) (!(flags))
#define raw_local_irq_disable local_irq_disable
#define raw_local_irq_enable local_irq_enable
#define raw_local_irq_save local_irq_save
#define raw_local_irq_restore local_irq_restore

#define __snarl_in(states) ((snarl_context() & (states)) != 0)
#define irqs_disabled() __snarl_in(SNARL_IRQS_OFF)
#define in_hardirq() __snarl_in(SNARL_IN_HARDIRQ)
#define in_irq() in_hardirq()
#define in_nmi() 0
#define in_serving_softirq() __snarl_in(SNARL_IN_SOFTIRQ)
#define in_softirq() __snarl_in(SNARL_IN_SOFTIRQ | SNARL_SOFTIRQS_OFF)
#define in_interrupt() __snarl_in(SNARL_IN_HARDIRQ | SNARL_IN_SOFTIRQ | SNARL_SOFTIRQS_OFF)
#define in_task() (!__snarl_in(SNARL_IN_HARDIRQ | SNARL_IN_SOFTIRQ))
#define in_atomic() __snarl_in(SNARL_IN_HARDIRQ | SNARL_IN_SOFTIRQ | SNARL_SOFTIRQS_OFF | SNARL_PREEMPT_OFF)
#define preempt_count() in_atomic()
#define preemptible() (!in_atomic() && !irqs_disabled())

#define might_sleep() snarl_might_sleep()
#define might_sleep_if(condition) ((condition) ? might_sleep() : (void)0)
#define might_fault() might_sleep()
#define cant_sleep() ((void)(preemptible() && (snarl_warn("cant_sleep() in preemptible code"), 0)))
#define need_resched() false
#define cond_resched() ({ might_sleep(); snarl_yield(); 0; })

#define smp_processor_id() snarl_cpu()
#define raw_smp_processor_id() snarl_cpu()
#define get_cpu() ({ preempt_disable(); snarl_cpu(); })
#define put_cpu() preempt_enable()

DEFINE_LOCK_GUARD_0(preempt, preempt_disable(), preempt_enable())
DEFINE_LOCK_GUARD_0(migrate, migrate_disable(), migrate_enable())
DEFINE_LOCK_GUARD_0(irq, local_irq_disable(), local_irq_enable())
DEFINE_LOCK_GUARD_0(irqsave, local_irq_save(_T->flags), local_irq_restore(_T->flags), unsigned long flags)

#endif
