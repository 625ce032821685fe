/*
 * A library's API as syscalls, with a thread of its own.
 * BUG(1) hang: INFO: task hung in queue_take
 * BUG(2) data-race: KCSAN: data-race in .*queue_length.*
 * BUG(3) lock-misuse: .* in queue_put
 * BUG(4) memory: KASAN: use-after-free \w+ in .*
 */
#include "planted.h"
#include <assert.h>
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <snarl.h>
#include <stdlib.h>

struct queue {
	pthread_mutex_t lock;
	pthread_cond_t filled;
	sem_t work;
	pthread_t counter;
	int length, closing, counted;
};

static void *count_puts(void *argument)
{
	struct queue *queue = argument;

	for (int closing = 0; !closing;) {
		sem_wait(&queue->work);
		pthread_mutex_lock(&queue->lock);
		queue->counted++;
		closing = queue->closing;
		pthread_mutex_unlock(&queue->lock);
	}
	return NULL;
}

static struct queue *queue_open(void)
{
	struct queue *queue = calloc(1, sizeof(*queue));

	pthread_mutex_init(&queue->lock, NULL);
	pthread_cond_init(&queue->filled, NULL);
	sem_init(&queue->work, 0, 0);
	pthread_create(&queue->counter, NULL, count_puts, queue);
	return queue;
}

static long queue_put(struct queue *queue)
{
	pthread_mutex_lock(&queue->lock);
	if (queue->length == 2) {
		if (!BUG(3))
			pthread_mutex_unlock(&queue->lock);
		errno = EAGAIN;
		sched_yield();
		assert(errno == EAGAIN);
		return -1;
	}
	queue->length++;
	if (!BUG(1))
		pthread_cond_signal(&queue->filled);
	pthread_mutex_unlock(&queue->lock);
	return sem_post(&queue->work);
}

static long queue_take(struct queue *queue)
{
	errno = 0;
	pthread_mutex_lock(&queue->lock);
	while (!queue->length)
		pthread_cond_wait(&queue->filled, &queue->lock);
	queue->length--;
	return pthread_mutex_unlock(&queue->lock);
}

static long queue_length(struct queue *queue)
{
	if (BUG(2))
		return queue->length;
	pthread_mutex_lock(&queue->lock);
	int length = queue->length;
	pthread_mutex_unlock(&queue->lock);
	return length;
}

static long queue_close(struct queue *queue)
{
	pthread_mutex_lock(&queue->lock);
	queue->closing = 1;
	pthread_mutex_unlock(&queue->lock);
	sem_post(&queue->work);
	if (!BUG(4))
		pthread_join(queue->counter, NULL);
	pthread_cond_destroy(&queue->filled);
	free(queue);
	return 0;
}

SNARL_SYSCALL(queue_open, "open() -> queue");
SNARL_SYSCALL(queue_put, "put(q: queue)");
SNARL_SYSCALL(queue_take, "take(q: queue)");
SNARL_SYSCALL(queue_length, "length(q: queue)");
SNARL_SYSCALL(queue_close, "close(q: consumes queue)");
