/* As without PREEMPT_RT: a name for turning preemption or interrupts off. */
#ifndef _SNARL_LINUX_LOCAL_LOCK_H
#define _SNARL_LINUX_LOCAL_LOCK_H

#include <linux/percpu.h>

typedef struct { int unused; } local_lock_t;

#define INIT_LOCAL_LOCK(name) { 0 }
#define local_lock_init(lock) ((void)(lock))
#define local_lock(lock) preempt_disable()
#define local_unlock(lock) preempt_enable()
#define local_lock_irq(lock) local_irq_disable()
#define local_unlock_irq(lock) local_irq_enable()
#define local_lock_irqsave(lock, flags) local_irq_save(flags)
#define local_unlock_irqrestore(lock, flags) local_irq_restore(flags)

#endif
