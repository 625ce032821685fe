#ifndef _SNARL_SYS_KTHREAD_H
#define _SNARL_SYS_KTHREAD_H

#include <sys/malloc.h>

struct proc;

struct __snarl_start {
	void (*function)(void *argument);
	void *argument;
};

/* Waits until its creator has stored its id. */
static __attribute__((__unused__)) void __snarl_run_thread(struct __snarl_start *start)
{
	struct __snarl_start copy = *start;

	snarl_lock(start, SNARL_LOCK_NO_ORDER);
	snarl_unlock(start, 0);
	snarl_free(start);
	copy.function(copy.argument);
}

/* `*id` becomes the thread's `curthread`. */
SNARL_INLINE int __snarl_start(void (*function)(void *argument), void *argument, void *id, const char *name)
{
	struct __snarl_start *start = __snarl_malloc(sizeof(*start), M_WAITOK);
	int thread;

	*start = (struct __snarl_start){ function, argument };
	snarl_lock(start, SNARL_LOCK_NO_ORDER);
	thread = snarl_thread_create(__snarl_run_thread, start, 0, name, SNARL_THREAD_DETACHED);
	if (id && thread > 0)
		*(void **)id = (void *)thread;
	snarl_unlock(start, 0);
	return thread > 0 ? 0 : ENOMEM;
}

#define kthread_add(function, argument, process, thread, flags, pages, name, ...) __snarl_start(function, argument, thread, name)
#define kproc_create(function, argument, process, flags, pages, name, ...) __snarl_start(function, argument, process, name)
#define kthread_exit() snarl_thread_exit(0)
#define kproc_exit(status) snarl_thread_exit(0)

#endif
