/* Waiting on a bit or a variable. Its address is the channel, and is never read by a wake. */
#ifndef _SNARL_LINUX_WAIT_BIT_H
#define _SNARL_LINUX_WAIT_BIT_H

#include <linux/bitops.h>
#include <linux/wait.h>

/* Shared by all addresses, and tested with no barrier, as in Linux: the waker has to supply one. */
__weak unsigned __snarl_bit_waiters;

SNARL_INLINE void __snarl_join_address(const void *address, unsigned flags)
{
	snarl_ignore_poison(1);
	snarl_wait_prepare(address, flags | SNARL_WAIT_UNCOUNTED);
	snarl_ignore_poison(-1);
	__atomic_fetch_add(__snarl_marked(&__snarl_bit_waiters), 1, __ATOMIC_RELAXED);
	smp_mb();
}

SNARL_INLINE void wake_up_var(const void *address)
{
	if (READ_ONCE(__snarl_bit_waiters))
		__snarl_wake_late(address, SNARL_WAKE_ALL);
}

#define __snarl_wait_var(address, condition, state, ticks) \
	({ \
		might_sleep(); \
		__snarl_wait_loop(condition, ticks, __snarl_join_address(address, __snarl_wait_flags(state)), \
				  snarl_wait_cancel(), , ); \
	})
#define wait_var_event_timeout(address, condition, ticks) __snarl_wait_var(address, condition, TASK_UNINTERRUPTIBLE, ticks)
#define wait_var_event(address, condition) ((void)wait_var_event_timeout(address, condition, MAX_SCHEDULE_TIMEOUT))
#define wait_var_event_interruptible(address, condition) \
	__snarl_wait_result(__snarl_wait_var(address, condition, TASK_INTERRUPTIBLE, MAX_SCHEDULE_TIMEOUT))
#define wait_var_event_killable wait_var_event_interruptible

#define wake_up_bit(word, bit) wake_up_var(word)

SNARL_INLINE int wait_on_bit_timeout(unsigned long *word, int bit, unsigned state, unsigned long ticks)
{
	long left = __snarl_wait_var(word, !test_bit_acquire(bit, word), state, ticks);

	return left > 0 ? 0 : left ? -EINTR : -EAGAIN;
}
#define wait_on_bit(word, bit, state) wait_on_bit_timeout(word, bit, state, MAX_SCHEDULE_TIMEOUT)
#define wait_on_bit_io wait_on_bit

SNARL_INLINE int wait_on_bit_lock(unsigned long *word, int bit, unsigned state)
{
	return __snarl_wait_var(word, !test_and_set_bit(bit, word), state, MAX_SCHEDULE_TIMEOUT) < 0 ? -EINTR : 0;
}

SNARL_INLINE void clear_and_wake_up_bit(int bit, unsigned long *word)
{
	clear_bit_unlock(bit, word);
	smp_mb__after_atomic();
	wake_up_bit(word, bit);
}

#endif
