/* 64 threads. Any of 63 may publish a table, but the flag goes up first; one reader must look in between. */
#include <assert.h>
#include <pthread.h>
#include "common.h"

#define THREADS 64

static int published, length;

static void *publisher(void *unused)
{
	chatter(2);
	SET(published, 1);
	SET(length, 16);
	return unused;
}

static void *reader(void *unused)
{
	chatter(8);
	if (GET(published))
		assert(GET(length) != 0);
	return unused;
}

int main(void)
{
	pthread_t threads[THREADS];

	for (int i = 0; i < THREADS; i++)
		pthread_create(&threads[i], 0, i == THREADS / 2 ? reader : publisher, 0);
	for (int i = 0; i < THREADS; i++)
		pthread_join(threads[i], 0);
	return 0;
}
