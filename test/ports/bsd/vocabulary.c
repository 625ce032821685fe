/* The values that the queues and atomics give, and C11's mtx_* and the C library's malloc beside the kernel's. */
#include <stdlib.h>
#include <sys/callout.h>
#include <sys/malloc.h>
#include <sys/mutex.h>
#include <sys/queue.h>
#include <sys/taskqueue.h>
#include <threads.h>

struct item {
	int key;
	SLIST_ENTRY(item) single;
	STAILQ_ENTRY(item) queued;
	LIST_ENTRY(item) listed;
	TAILQ_ENTRY(item) tailed;
};

#define DIGITS(KIND, head, ...) \
	({ \
		struct item *at; \
		int digits = 0; \
		KIND(at, head, __VA_ARGS__) \
			digits = 10 * digits + at->key; \
		digits; \
	})

static void queues(void)
{
	struct item a = { 1 }, b = { 2 }, c = { 3 }, d = { 4 }, *at, *next;
	SLIST_HEAD(, item) single = SLIST_HEAD_INITIALIZER(single);
	STAILQ_HEAD(, item) queue = STAILQ_HEAD_INITIALIZER(queue);
	LIST_HEAD(, item) list = LIST_HEAD_INITIALIZER(list);
	TAILQ_HEAD(items, item) tail = TAILQ_HEAD_INITIALIZER(tail), other = TAILQ_HEAD_INITIALIZER(other);

	SLIST_INSERT_HEAD(&single, &a, single);
	SLIST_INSERT_HEAD(&single, &b, single);
	SLIST_INSERT_AFTER(&a, &c, single);
	SLIST_REMOVE(&single, &a, item, single);
	MPASS(DIGITS(SLIST_FOREACH, &single, single) == 23);

	STAILQ_INSERT_HEAD(&queue, &a, queued);
	STAILQ_INSERT_AFTER(&queue, &a, &b, queued);
	STAILQ_INSERT_TAIL(&queue, &c, queued);
	STAILQ_REMOVE(&queue, &c, item, queued);
	STAILQ_REMOVE_HEAD(&queue, queued);
	STAILQ_INSERT_TAIL(&queue, &d, queued);
	MPASS(DIGITS(STAILQ_FOREACH, &queue, queued) == 24);

	LIST_INSERT_HEAD(&list, &a, listed);
	LIST_INSERT_BEFORE(&a, &b, listed);
	LIST_INSERT_AFTER(&b, &c, listed);
	LIST_REMOVE(&a, listed);
	MPASS(DIGITS(LIST_FOREACH, &list, listed) == 23);

	TAILQ_INSERT_HEAD(&tail, &a, tailed);
	TAILQ_INSERT_BEFORE(&a, &b, tailed);
	TAILQ_INSERT_TAIL(&other, &c, tailed);
	TAILQ_INSERT_AFTER(&other, &c, &d, tailed);
	TAILQ_CONCAT(&tail, &other, tailed);
	MPASS(DIGITS(TAILQ_FOREACH, &tail, tailed) == 2134 && DIGITS(TAILQ_FOREACH_REVERSE, &tail, items, tailed) == 4312);
	TAILQ_FOREACH_SAFE(at, &tail, tailed, next)
		if (at->key % 2 == 0)
			TAILQ_REMOVE(&tail, at, tailed);
	MPASS(DIGITS(TAILQ_FOREACH_REVERSE, &tail, items, tailed) == 31 && TAILQ_EMPTY(&other));
}

static void atomics(void)
{
	u_int word = 1, old = 0;
	uint64_t wide = UINT32_MAX;

	atomic_set_int(&word, 6);
	atomic_clear_rel_int(&word, 2);
	MPASS(!atomic_fcmpset_int(&word, &old, 9) && old == 5 && atomic_cmpset_acq_int(&word, 5, 8));
	MPASS(atomic_testandset_int(&word, 3) && !atomic_testandclear_int(&word, 0) && atomic_readandclear_int(&word) == 8);
	MPASS(atomic_fetchadd_64(&wide, 1) == UINT32_MAX && atomic_load_acq_64(&wide) == 1ULL << 32);
}

static void shared_names(void)
{
	struct mtx kernel;
	mtx_t standard;

	mtx_init(&kernel, "kernel", NULL, MTX_DEF | MTX_NEW);
	MPASS(mtx_init(&standard, mtx_plain) == thrd_success);
	MPASS(mtx_trylock(&kernel) == 1 && mtx_trylock(&standard) == thrd_success && mtx_owned(&kernel));
	mtx_unlock(&standard);
	mtx_destroy(&standard);
	mtx_destroy(&kernel);
	free(malloc(1));
	free(mallocarray(2, 4, M_TEMP, M_WAITOK), M_TEMP);
}

static void count_calls(void *calls) { ++*(int *)calls; }
static void count_requests(void *requests, int pending) { *(int *)requests += pending; }

static void deferrals(void)
{
	struct taskqueue *queue = taskqueue_create("test", M_WAITOK, taskqueue_thread_enqueue, &queue);
	struct callout callout;
	struct task task;
	int calls = 0, requests = 0;
	u_int cancelled;

	callout_init(&callout, CALLOUT_MPSAFE);
	MPASS(!callout_reset(&callout, hz, count_calls, &calls));
	cancelled = callout_drain(&callout) == 1;
	MPASS(calls + cancelled <= 1 && !callout_pending(&callout) && !callout_active(&callout));

	taskqueue_start_threads(&queue, 2, PWAIT, "test");
	TASK_INIT(&task, 0, count_requests, &requests);
	taskqueue_enqueue(queue, &task);
	taskqueue_enqueue(queue, &task);
	taskqueue_cancel(queue, &task, &cancelled);
	taskqueue_enqueue(queue, &task);
	taskqueue_free(queue);
	MPASS(requests + cancelled == 3);
}

static int sys_try(int group)
{
	static void (*const groups[])(void) = { queues, atomics, shared_names, deferrals };

	groups[group]();
	return 0;
}

SNARL_SYSCALL(sys_try, "try(group: int[0:3])");
