/* Keeps the subclasses that the tree drops when lockdep is configured out. */
#ifndef SNARL_LINUX_SPINLOCK_H
#define SNARL_LINUX_SPINLOCK_H

#include_next <linux/spinlock.h>

#undef raw_spin_lock_nested
#undef raw_spin_lock_nest_lock
#undef raw_spin_lock_irqsave_nested
#undef write_lock_nested
#define raw_spin_lock_nested(lock, subclass) _raw_spin_lock_nested(lock, subclass)
#define raw_spin_lock_nest_lock(lock, outer) ((void)snarl_lock(lock, SNARL_LOCK_SPIN | SNARL_LOCK_NO_ORDER))
#define raw_spin_lock_irqsave_nested(lock, flags, subclass) ((void)((flags) = _raw_spin_lock_irqsave_nested(lock, subclass)))
#define write_lock_nested(lock, subclass) ((void)snarl_lock(lock, SNARL_LOCK_SPIN | SNARL_LOCK_SUBCLASS(subclass)))

#endif
