/* Wait queues. Waiters sleep on the machine's channel; only add_wait_queue and its like keep a real list. */
#ifndef _SNARL_LINUX_WAIT_H
#define _SNARL_LINUX_WAIT_H

#include <linux/sched/task.h>
#include <linux/spinlock.h>
#include <port/pseudo-lock.h>

typedef struct wait_queue_entry wait_queue_entry_t;
typedef int (*wait_queue_func_t)(struct wait_queue_entry *wait, unsigned mode, int sync, void *key);

#define WQ_FLAG_EXCLUSIVE 0x1
#define WQ_FLAG_WOKEN 0x2

struct wait_queue_entry {
	unsigned flags;
	void *private;
	wait_queue_func_t func;
	struct wait_queue_entry *__next;
	bool __queued;
};

typedef struct wait_queue_head {
	unsigned waiters;
	spinlock_t lock;
	struct wait_queue_entry *__entries;
} wait_queue_head_t;

#define __WAIT_QUEUE_HEAD_INITIALIZER(name) { 0 }
#define DECLARE_WAIT_QUEUE_HEAD(name) wait_queue_head_t name = { 0 }
#define DECLARE_WAIT_QUEUE_HEAD_ONSTACK(name) DECLARE_WAIT_QUEUE_HEAD(name)
#define init_waitqueue_head(queue) __snarl_init_queue(queue, __snarl_class_here(#queue))

SNARL_INLINE void __snarl_init_queue(wait_queue_head_t *queue, const char *class)
{
	*queue = (wait_queue_head_t){ 0 };
	snarl_lock_init(&queue->lock, class, class);
}

#define __snarl_count_waiter(queue, delta) __atomic_fetch_add(__snarl_marked(&(queue)->waiters), delta, __ATOMIC_RELAXED)

/* With no barrier before it, this may miss a waiter that missed the condition. */
SNARL_INLINE int waitqueue_active(wait_queue_head_t *queue) { return READ_ONCE(queue->waiters) != 0; }
SNARL_INLINE bool wq_has_sleeper(wait_queue_head_t *queue) { smp_mb(); return waitqueue_active(queue); }

/* lib/linux-wait.c replaces this in targets that put entries on a queue. A count of 0 means all. */
void __snarl_wake_up(wait_queue_head_t *queue, unsigned mode, int count, void *key, bool locked);
#ifndef __SNARL_WAIT_ENTRIES
__weak void __snarl_wake_up(wait_queue_head_t *queue, unsigned mode, int count, void *key, bool locked)
{
	if (snarl_wake_matching(queue, count ? count : SNARL_WAKE_ALL, __snarl_wake_flags(mode)))
		smp_mb();
}
#endif

#define __wake_up(queue, mode, count, key) __snarl_wake_up(queue, mode, count, key, false)
#define wake_up_nr(queue, count) __wake_up(queue, TASK_NORMAL, count, NULL)
#define wake_up(queue) wake_up_nr(queue, 1)
#define wake_up_all(queue) wake_up_nr(queue, 0)
#define wake_up_interruptible_nr(queue, count) __wake_up(queue, TASK_INTERRUPTIBLE, count, NULL)
#define wake_up_interruptible(queue) wake_up_interruptible_nr(queue, 1)
#define wake_up_interruptible_all(queue) wake_up_interruptible_nr(queue, 0)
#define wake_up_interruptible_sync(queue) wake_up_interruptible(queue)
#define wake_up_locked(queue) __snarl_wake_up(queue, TASK_NORMAL, 1, NULL, true)
#define wake_up_all_locked(queue) __snarl_wake_up(queue, TASK_NORMAL, 0, NULL, true)
#define wake_up_poll(queue, mask) __wake_up(queue, TASK_NORMAL, 1, (void *)(uintptr_t)(mask))
#define wake_up_locked_poll(queue, mask) __snarl_wake_up(queue, TASK_NORMAL, 1, (void *)(uintptr_t)(mask), true)
#define wake_up_interruptible_poll(queue, mask) __wake_up(queue, TASK_INTERRUPTIBLE, 1, (void *)(uintptr_t)(mask))
#define wake_up_interruptible_sync_poll wake_up_interruptible_poll

#include <port/wait-entry.h>
#include <port/wait-event.h>

#endif
