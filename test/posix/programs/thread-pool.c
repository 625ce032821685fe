/*
 * BUG(1) hang: INFO: task hung in worker
 * BUG(2) memory: KASAN: use-after-free Read in worker
 * BUG(3) memory: BUG: null pointer dereference in worker
 * BUG(4) data-race: KCSAN: data-race in (pool_stop / worker|worker / pool_stop)
 * BUG(5) assertion: assertion failed in pool_stop: no thread waits on a condition variable that is destroyed
 */
#include "planted.h"
#include <assert.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>

#define WORKERS 3

struct job { void (*run)(int *); int *argument; struct job *next; };
struct pool {
	pthread_mutex_t lock;
	pthread_cond_t work, idle;
	struct job *head, **tail;
	int pending;
	bool stopping;
	pthread_t workers[WORKERS];
};

static void *worker(void *argument)
{
	struct pool *pool = argument;

	pthread_mutex_lock(&pool->lock);
	for (;;) {
		while (!pool->head && !pool->stopping) {
			pthread_cond_wait(&pool->work, &pool->lock);
			if (BUG(3))
				break;
		}
		if (pool->stopping)
			break;
		struct job *job = pool->head;
		if (!(pool->head = job->next))
			pool->tail = &pool->head;
		pthread_mutex_unlock(&pool->lock);
		if (BUG(2))
			free(job);
		job->run(job->argument);
		free(job);
		pthread_mutex_lock(&pool->lock);
		if (--pool->pending == 0)
			pthread_cond_broadcast(&pool->idle);
	}
	pthread_mutex_unlock(&pool->lock);
	return NULL;
}

static void pool_submit(struct pool *pool, void (*run)(int *), int *argument)
{
	struct job *job = malloc(sizeof(*job));

	*job = (struct job){ run, argument, NULL };
	pthread_mutex_lock(&pool->lock);
	*pool->tail = job;
	pool->tail = &job->next;
	pool->pending++;
	pthread_mutex_unlock(&pool->lock);
	pthread_cond_signal(&pool->work);
}

static void pool_stop(struct pool *pool)
{
	pthread_mutex_lock(&pool->lock);
	while (pool->pending)
		pthread_cond_wait(&pool->idle, &pool->lock);
	if (!BUG(4))
		pool->stopping = true;
	pthread_mutex_unlock(&pool->lock);
	if (BUG(4))
		pool->stopping = true;
	if (BUG(1))
		pthread_cond_signal(&pool->work);
	else if (!BUG(5))
		pthread_cond_broadcast(&pool->work);
	for (int i = 0; i < WORKERS && !BUG(5); i++)
		pthread_join(pool->workers[i], NULL);
	pthread_cond_destroy(&pool->work);
	pthread_cond_destroy(&pool->idle);
	pthread_mutex_destroy(&pool->lock);
	free(pool);
}

static void square(int *n) { *n *= *n; }

int main(void)
{
	struct pool *pool = calloc(1, sizeof(*pool));
	int numbers[4] = { 1, 2, 3, 4 };

	pthread_mutex_init(&pool->lock, NULL);
	pthread_cond_init(&pool->work, NULL);
	pthread_cond_init(&pool->idle, NULL);
	pool->tail = &pool->head;
	for (int i = 0; i < WORKERS; i++)
		pthread_create(&pool->workers[i], NULL, worker, pool);
	for (int i = 0; i < 4; i++)
		pool_submit(pool, square, &numbers[i]);
	pool_stop(pool);
	assert(numbers[0] + numbers[1] + numbers[2] + numbers[3] == 30);
}
