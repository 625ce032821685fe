#ifndef SNARL_ASM_IRQFLAGS_H
#define SNARL_ASM_IRQFLAGS_H

#include <snarl.h>

#define arch_local_save_flags() ((unsigned long)!(snarl_context() & SNARL_IRQS_OFF))
#define arch_local_irq_restore(flags) ((void)snarl_irq_set(flags))
#define arch_local_irq_save() ((unsigned long)snarl_irq_set(0))

#include <asm-generic/irqflags.h>

#endif
