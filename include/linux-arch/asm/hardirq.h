#ifndef SNARL_ASM_HARDIRQ_H
#define SNARL_ASM_HARDIRQ_H

#include <linux/cache.h>
#include <linux/percpu-defs.h>

/* The generic header would bring in all of <linux/irq.h>. */
typedef struct {
	unsigned int __softirq_pending;
} irq_cpustat_t;
DECLARE_PER_CPU(irq_cpustat_t, irq_stat);

#endif
