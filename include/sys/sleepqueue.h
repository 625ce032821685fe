/* Sleep queues, for building one's own sleeps. They share their channels with msleep and wakeup. */
#ifndef _SNARL_SYS_SLEEPQUEUE_H
#define _SNARL_SYS_SLEEPQUEUE_H

#include <sys/systm.h>

#define SLEEPQ_SLEEP 0x00
#define SLEEPQ_CONDVAR 0x01
#define SLEEPQ_PAUSE 0x02
#define SLEEPQ_SX 0x03
#define SLEEPQ_LK 0x04
#define SLEEPQ_INTERRUPTIBLE 0x100
#define SLEEPQ_DROP 0x400

/* A channel may be a lock's own address, so its chain lock lies elsewhere. Channels may share one, as in FreeBSD. */
__attribute__((__weak__)) int __snarl_sleep_chains[251];
__attribute__((__weak__)) _Thread_local int __snarl_sleep_timeout;
#define __snarl_chain(channel) (&__snarl_sleep_chains[(uintptr_t)(channel) % nitems(__snarl_sleep_chains)])
/* Each channel has the queues 0 and 1. */
#define __snarl_queue_of(channel, queue) ((const char *)(channel) + (queue))

SNARL_INLINE void sleepq_lock(const void *channel) { __snarl_inner_lock(__snarl_chain(channel)); }
SNARL_INLINE void sleepq_release(const void *channel) { __snarl_inner_unlock(__snarl_chain(channel)); }

SNARL_INLINE void sleepq_add(const void *channel, struct lock_object *lock, const char *message, int flags, int queue)
{
	snarl_assert_held(__snarl_chain(channel), SNARL_HELD_BY_ME);
	__snarl_sleep_timeout = 0;
	snarl_wait_prepare(__snarl_queue_of(channel, queue), flags & SLEEPQ_INTERRUPTIBLE ? SNARL_WAIT_INTERRUPTIBLE : 0);
}

SNARL_INLINE void sleepq_set_timeout(const void *channel, int timeout) { __snarl_sleep_timeout = timeout ?: 1; }

/* What may end the sleep was settled by the two calls above. It returns with the chain unlocked. */
SNARL_INLINE int sleepq_timedwait_sig(const void *channel, int priority)
{
	sleepq_release(channel);
	return __snarl_sleep_error(snarl_wait_commit(__snarl_timeout(__snarl_sleep_timeout)));
}
#define sleepq_timedwait sleepq_timedwait_sig
#define sleepq_wait_sig sleepq_timedwait_sig
SNARL_INLINE void sleepq_wait(const void *channel, int priority) { sleepq_timedwait_sig(channel, priority); }

/* The result asks for the swapper to be woken, which is never needed. */
SNARL_INLINE int __snarl_wake_queue(const void *channel, int flags, int queue, int count)
{
	snarl_assert_held(__snarl_chain(channel), SNARL_HELD_BY_ME);
	__snarl_wake_late(__snarl_queue_of(channel, queue), count);
	if (flags & SLEEPQ_DROP)
		sleepq_release(channel);
	return 0;
}
#define sleepq_signal(channel, flags, priority, queue) __snarl_wake_queue(channel, flags, queue, 1)
#define sleepq_broadcast(channel, flags, priority, queue) __snarl_wake_queue(channel, flags, queue, SNARL_WAKE_ALL)

#endif
