#include <port/deferred.h>
#include <sys/taskqueue.h>

/* Keeps a task's count in step with whether it is queued. */
static void lock_count(struct task *task) { __snarl_inner_lock(&task->ta_pending); }
static void unlock_count(struct task *task) { __snarl_inner_unlock(&task->ta_pending); }

/* Takes the requests so far, and with them any call that they have queued. */
static unsigned take_requests(struct task *task)
{
	unsigned pending;

	lock_count(task);
	pending = task->ta_pending;
	task->ta_pending = 0;
	snarl_defer_cancel(task);
	unlock_count(task);
	return pending;
}

static void taskqueue_run(struct task *task)
{
	__snarl_peek_begin();
	unsigned pending = take_requests(task);
	task_fn_t *function = task->ta_func;
	void *context = task->ta_context;
	__auto_type freed = __snarl_peek_end(task);

	if (pending)
		function(context, pending);
	__snarl_report_if_freed(freed);
}

SNARL_LIB int taskqueue_enqueue(struct taskqueue *queue, struct task *task)
{
	unsigned flags = SNARL_DEFER_THREAD | (queue->__parallel ? 0 : SNARL_DEFER_ORDERED);

	lock_count(task);
	if (!task->ta_pending++)
		snarl_defer(task, taskqueue_run, task, queue, 0, flags);
	unlock_count(task);
	return 0;
}

SNARL_LIB int taskqueue_cancel(struct taskqueue *queue, struct task *task, u_int *pending)
{
	unsigned count = take_requests(task);

	if (pending)
		*pending = count;
	return snarl_defer_state(task) & SNARL_DEFER_RUNNING ? EBUSY : 0;
}

SNARL_LIB void taskqueue_drain(struct taskqueue *queue, struct task *task)
{
	__snarl_may_sleep_long();
	while (snarl_defer_state(task))
		__snarl_flush(task);
}

static bool wait_for_queue(struct taskqueue *queue)
{
	__snarl_may_sleep_long();
	return snarl_defer_wait(queue, SNARL_DEFER_QUEUE | SNARL_DEFER_PENDING | SNARL_DEFER_RUNNING);
}

SNARL_LIB void taskqueue_drain_all(struct taskqueue *queue) { wait_for_queue(queue); }

SNARL_LIB void taskqueue_free(struct taskqueue *queue)
{
	while (wait_for_queue(queue))
		;
	snarl_free(queue);
}
