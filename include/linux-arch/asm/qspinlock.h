/* The tree's queued lock as code under test. spinlock_t stays the machine's. */
#ifndef SNARL_ASM_QSPINLOCK_H
#define SNARL_ASM_QSPINLOCK_H

#include <linux/spinlock.h>

#pragma push_macro("arch_spin_is_locked")
#pragma push_macro("arch_spin_is_contended")
#include <asm-generic/qspinlock.h>
#pragma pop_macro("arch_spin_is_locked")
#pragma pop_macro("arch_spin_is_contended")

#endif
