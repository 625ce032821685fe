/* Task queues. One with a single thread runs its tasks one at a time, oldest first; priorities are ignored. */
#ifndef _SNARL_SYS_TASKQUEUE_H
#define _SNARL_SYS_TASKQUEUE_H

#include <sys/malloc.h>

typedef void task_fn_t(void *context, int pending);

struct task {
	task_fn_t *ta_func;
	void *ta_context;
	unsigned ta_pending;
};
struct taskqueue { bool __parallel; };

#define TASK_INITIALIZER(priority, function, context) { (function), (context) }
#define TASK_INIT(task_, priority, function, context) ((void)(*(task_) = (struct task)TASK_INITIALIZER(0, function, context)))

__attribute__((__weak__)) struct taskqueue __snarl_system_taskqueues[3];
#define taskqueue_thread (&__snarl_system_taskqueues[0])
#define taskqueue_swi (&__snarl_system_taskqueues[1])
#define taskqueue_fast (&__snarl_system_taskqueues[2])

#define taskqueue_create(name, flags, enqueue, context) ((struct taskqueue *)__snarl_malloc(sizeof(struct taskqueue), flags))
#define taskqueue_create_fast taskqueue_create
#define taskqueue_start_threads(queue, count, priority, ...) ({ (*(queue))->__parallel = (count) > 1; 0; })

/* lib/bsd-taskqueue.c */
int taskqueue_enqueue(struct taskqueue *queue, struct task *task);
int taskqueue_cancel(struct taskqueue *queue, struct task *task, u_int *pending);
void taskqueue_drain(struct taskqueue *queue, struct task *task);
void taskqueue_drain_all(struct taskqueue *queue);
void taskqueue_free(struct taskqueue *queue);

#endif
