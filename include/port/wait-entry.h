/* The open-coded half of <linux/wait.h>. */
#ifndef _SNARL_PORT_WAIT_ENTRY_H
#define _SNARL_PORT_WAIT_ENTRY_H

void __add_wait_queue(wait_queue_head_t *queue, wait_queue_entry_t *wait);
void __remove_wait_queue(wait_queue_head_t *queue, wait_queue_entry_t *wait);
void add_wait_queue(wait_queue_head_t *queue, wait_queue_entry_t *wait);
void remove_wait_queue(wait_queue_head_t *queue, wait_queue_entry_t *wait);
int default_wake_function(wait_queue_entry_t *wait, unsigned mode, int sync, void *key);
int autoremove_wake_function(wait_queue_entry_t *wait, unsigned mode, int sync, void *key);
int woken_wake_function(wait_queue_entry_t *wait, unsigned mode, int sync, void *key);
long wait_woken(wait_queue_entry_t *wait, unsigned state, long ticks);

#define add_wait_queue_exclusive(queue, wait) ((wait)->flags |= WQ_FLAG_EXCLUSIVE, add_wait_queue(queue, wait))
#define __add_wait_queue_exclusive(queue, wait) ((wait)->flags |= WQ_FLAG_EXCLUSIVE, __add_wait_queue(queue, wait))

#define __WAITQUEUE_INITIALIZER(name, task) { .private = (task), .func = default_wake_function }
#define DECLARE_WAITQUEUE(name, task) wait_queue_entry_t name = __WAITQUEUE_INITIALIZER(name, task)
#define DEFINE_WAIT_FUNC(name, function) wait_queue_entry_t name = { .private = get_current(), .func = (function) }
#define init_waitqueue_entry(wait, task) ((void)(*(wait) = (wait_queue_entry_t)__WAITQUEUE_INITIALIZER(wait, task)))
#define init_waitqueue_func_entry(wait, function) ((void)(*(wait) = (wait_queue_entry_t){ .func = (function) }))
/* An entry with no function stands for autoremove_wake_function, and needs no place in the list. */
#define DEFINE_WAIT(name) wait_queue_entry_t name = { 0 }
#define init_wait(wait) ((void)(*(wait) = (wait_queue_entry_t){ 0 }))

SNARL_INLINE void __snarl_join_queue(wait_queue_head_t *queue, unsigned flags, bool *counted)
{
	snarl_wait_prepare(queue, flags);
	if (!*counted)
		__snarl_count_waiter(queue, 1);
	*counted = true;
	smp_mb();
}

SNARL_INLINE void __snarl_prepare_to_wait(wait_queue_head_t *queue, wait_queue_entry_t *wait, int state, bool exclusive)
{
	if (wait->func) {
		WRITE_ONCE(wait->flags, exclusive ? WQ_FLAG_EXCLUSIVE : 0);
		add_wait_queue(queue, wait);
		set_current_state(state);
	} else {
		__snarl_join_queue(queue, __snarl_wait_flags(state) | (exclusive ? 0 : SNARL_WAIT_UNCOUNTED), &wait->__queued);
	}
}
#define prepare_to_wait(queue, wait, state) __snarl_prepare_to_wait(queue, wait, state, false)
#define prepare_to_wait_exclusive(queue, wait, state) __snarl_prepare_to_wait(queue, wait, state, true)

SNARL_INLINE void finish_wait(wait_queue_head_t *queue, wait_queue_entry_t *wait)
{
	snarl_wait_cancel();
	if (wait->func) {
		remove_wait_queue(queue, wait);
	} else if (wait->__queued) {
		/* In Linux the waker has done this, so the queue may be gone by now. */
		snarl_ignore_poison(1);
		data_race(__snarl_count_waiter(queue, -1));
		snarl_ignore_poison(-1);
		wait->__queued = false;
	}
}

#endif
