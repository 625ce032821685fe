/* Wait-queue entries that have a function of their own, and so need a real list under the queue's lock. */
#define __SNARL_WAIT_ENTRIES
#include <linux/wait.h>

/* Exclusive entries go last, so that a counted wake reaches all the others first. */
SNARL_LIB void __add_wait_queue(wait_queue_head_t *queue, wait_queue_entry_t *wait)
{
	wait_queue_entry_t **link = &queue->__entries;

	if (wait->__queued)
		return;
	while (*link && (READ_ONCE(wait->flags) & WQ_FLAG_EXCLUSIVE))
		link = &(*link)->__next;
	wait->__next = *link;
	wait->__queued = true;
	*link = wait;
	__snarl_count_waiter(queue, 1);
}

SNARL_LIB void __remove_wait_queue(wait_queue_head_t *queue, wait_queue_entry_t *wait)
{
	wait_queue_entry_t **link = &queue->__entries;

	if (!wait->__queued)
		return;
	while (*link != wait)
		link = &(*link)->__next;
	*link = wait->__next;
	wait->__queued = false;
	__snarl_count_waiter(queue, -1);
}

SNARL_LIB void add_wait_queue(wait_queue_head_t *queue, wait_queue_entry_t *wait)
{
	guard(spinlock_irqsave)(&queue->lock);
	__add_wait_queue(queue, wait);
}

SNARL_LIB void remove_wait_queue(wait_queue_head_t *queue, wait_queue_entry_t *wait)
{
	guard(spinlock_irqsave)(&queue->lock);
	__remove_wait_queue(queue, wait);
}

SNARL_LIB int default_wake_function(wait_queue_entry_t *wait, unsigned mode, int sync, void *key)
{
	return wake_up_state(wait->private, mode);
}

/* The entry stays until finish_wait. It cannot use up a counted wake meanwhile, as its task is awake. */
SNARL_LIB int autoremove_wake_function(wait_queue_entry_t *wait, unsigned mode, int sync, void *key)
{
	return default_wake_function(wait, mode, sync, key);
}

SNARL_LIB int woken_wake_function(wait_queue_entry_t *wait, unsigned mode, int sync, void *key)
{
	__atomic_fetch_or(&wait->flags, WQ_FLAG_WOKEN, __ATOMIC_SEQ_CST);
	return default_wake_function(wait, mode, sync, key);
}

SNARL_LIB long wait_woken(wait_queue_entry_t *wait, unsigned state, long ticks)
{
	set_current_state(state);
	if (!(READ_ONCE(wait->flags) & WQ_FLAG_WOKEN) && !__snarl_should_stop())
		ticks = schedule_timeout(ticks);
	__set_current_state(TASK_RUNNING);
	__atomic_fetch_and(&wait->flags, ~WQ_FLAG_WOKEN, __ATOMIC_SEQ_CST);
	return ticks;
}

static void wake_locked(wait_queue_head_t *queue, unsigned mode, int count, void *key)
{
	int left = count ? count : SNARL_WAKE_ALL, any = snarl_wake_matching(queue, left, __snarl_wake_flags(mode));

	for (wait_queue_entry_t *wait = queue->__entries, *next; wait && left; wait = next) {
		bool exclusive = READ_ONCE(wait->flags) & WQ_FLAG_EXCLUSIVE;
		int woken;

		next = wait->__next;
		woken = wait->func(wait, mode, 0, key);
		if (woken < 0)
			break;
		left -= woken && exclusive;
	}
	if (any)
		smp_mb();
}

/* Not weak: it replaces the one in <linux/wait.h>. */
void __snarl_wake_up(wait_queue_head_t *queue, unsigned mode, int count, void *key, bool locked)
{
	if (locked) {
		wake_locked(queue, mode, count, key);
	} else {
		guard(spinlock_irqsave)(&queue->lock);
		wake_locked(queue, mode, count, key);
	}
}
