#ifndef _SNARL_LINUX_BIT_SPINLOCK_H
#define _SNARL_LINUX_BIT_SPINLOCK_H

#include <linux/bitops.h>
#include <linux/preempt.h>

SNARL_INLINE int bit_spin_trylock(int bit, unsigned long *word)
{
	preempt_disable();
	return !test_and_set_bit_lock(bit, word) || (preempt_enable(), 0);
}

SNARL_INLINE void bit_spin_lock(int bit, unsigned long *word)
{
	while (!bit_spin_trylock(bit, word))
		while (test_bit(bit, word))
			cpu_relax();
}

#define bit_spin_unlock(bit, word) (clear_bit_unlock(bit, word), preempt_enable())
#define __bit_spin_unlock(bit, word) (__clear_bit_unlock(bit, word), preempt_enable())
#define bit_spin_is_locked(bit, word) test_bit(bit, word)

#endif
