/* 100 threads. A reset takes the lock twice, and an audit must fall between, after a worker that does too. */
#include <assert.h>
#include <pthread.h>
#include "common.h"

#define THREADS 100

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int resetting, late_jobs, jobs;

static void *worker(void *unused)
{
	pthread_mutex_lock(&lock);
	if (GET(resetting))
		SET(late_jobs, GET(late_jobs) + 1);
	else
		SET(jobs, GET(jobs) + 1);
	pthread_mutex_unlock(&lock);
	return unused;
}

static void *resetter(void *unused)
{
	pthread_mutex_lock(&lock);
	SET(resetting, 1);
	pthread_mutex_unlock(&lock);
	pthread_mutex_lock(&lock);
	SET(resetting, 0);
	SET(late_jobs, 0);
	pthread_mutex_unlock(&lock);
	return unused;
}

static void *auditor(void *unused)
{
	pthread_mutex_lock(&lock);
	if (GET(late_jobs))
		assert(GET(jobs) != 0);
	pthread_mutex_unlock(&lock);
	return unused;
}

int main(void)
{
	pthread_t threads[THREADS];

	for (int i = 0; i < THREADS; i++)
		pthread_create(&threads[i], 0, i == 30 ? resetter : i == 70 ? auditor : worker, 0);
	for (int i = 0; i < THREADS; i++)
		pthread_join(threads[i], 0);
	return 0;
}
