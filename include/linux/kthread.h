#ifndef _SNARL_LINUX_KTHREAD_H
#define _SNARL_LINUX_KTHREAD_H

#include <linux/err.h>
#include <linux/sched.h>

struct __snarl_kthread {
	int (*function)(void *data);
	void *data;
};

SNARL_INLINE bool kthread_should_stop(void) { return __snarl_should_stop(); }

static __maybe_unused int __snarl_run_kthread(struct __snarl_kthread *start)
{
	struct __snarl_kthread copy = *start;

	snarl_free(start);
	while (set_current_state(TASK_IDLE), smp_load_acquire(&current->__started) != snarl_self())
		schedule();
	__set_current_state(TASK_RUNNING);
	return copy.function(copy.data);
}

SNARL_INLINE struct task_struct *__snarl_spawn(void *function, void *argument, const char *name)
{
	int thread;

	might_sleep();
	thread = snarl_thread_create(function, argument, 0, name, 0);
	return thread < 0 ? ERR_PTR(-EAGAIN) : __snarl_task(thread);
}

SNARL_INLINE struct task_struct *__snarl_spawn_stopped(int (*function)(void *data), void *data, const char *name)
{
	struct __snarl_kthread *start = snarl_alloc(sizeof(*start), 0, SNARL_ALLOC_MAY_FAIL);

	if (!start)
		return ERR_PTR(-ENOMEM);
	*start = (struct __snarl_kthread){ function, data };
	return __snarl_spawn(__snarl_run_kthread, start, name);
}

#define kthread_run(function, data, name, ...) __snarl_spawn(function, data, name)
#define kthread_create(function, data, name, ...) __snarl_spawn_stopped(function, data, name)
#define kthread_create_on_node(function, data, node, name, ...) kthread_create(function, data, name)
#define kthread_bind(task, cpu) snarl_thread_bind(__snarl_thread_of(task), cpu)
#define kthread_exit(result) snarl_thread_exit((void *)(long)(result))
#define kthread_complete_and_exit(completion, result) (complete(completion), kthread_exit(result))

SNARL_INLINE struct task_struct *kthread_create_on_cpu(int (*function)(void *data), void *data, unsigned cpu, const char *name)
{
	struct task_struct *task = kthread_create(function, data, name);

	if (!IS_ERR(task))
		kthread_bind(task, cpu);
	return task;
}

SNARL_INLINE int kthread_stop(struct task_struct *task)
{
	int thread = __snarl_thread_of(task);

	might_sleep();
	if (!snarl_thread_joinable(thread))
		snarl_fail("kthread_stop of a thread that was already stopped");
	smp_store_release(&task->__stopped, thread);
	wake_up_process(task);
	return (long)snarl_thread_join(thread);
}

#endif
