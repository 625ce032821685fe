#ifndef _SNARL_SYS_KTHREAD_H
#define _SNARL_SYS_KTHREAD_H

#include <sys/systm.h>

struct proc;

/* `*id` becomes the thread's `curthread` before the thread runs. */
SNARL_INLINE int __snarl_start(void (*function)(void *argument), void *argument, void *id, const char *name)
{
	int thread;

	__snarl_may_sleep_long();
	thread = snarl_thread_create(function, argument, 0, name, SNARL_THREAD_DETACHED | SNARL_THREAD_HELD);
	if (thread < 0)
		return ENOMEM;
	if (id)
		*(void **)id = (void *)thread;
	snarl_thread_start(thread);
	return 0;
}

#define kthread_add(function, argument, process, thread, flags, pages, name, ...) __snarl_start(function, argument, thread, name)
#define kproc_create(function, argument, process, flags, pages, name, ...) __snarl_start(function, argument, process, name)
#define kthread_exit() snarl_thread_exit(0)
#define kproc_exit(status) snarl_thread_exit(0)

#endif
