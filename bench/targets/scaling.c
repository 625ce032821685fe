/* A correct program whose steps, threads and heap are set with -D. */
#include <assert.h>
#include <pthread.h>
#include <stdlib.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int counter;
static int *blocks[BLOCKS];

static void *count(void *unused)
{
	for (int i = 0; i < ROUNDS; i++) {
		pthread_mutex_lock(&lock);
		counter++;
		pthread_mutex_unlock(&lock);
	}
	return unused;
}

int main(void)
{
	pthread_t threads[THREADS];

	for (int i = 0; i < BLOCKS; i++)
		*(blocks[i] = malloc(4096)) = i;
	for (int i = 0; i < THREADS; i++)
		pthread_create(&threads[i], 0, count, 0);
	for (int i = 0; i < THREADS; i++)
		pthread_join(threads[i], 0);
	for (int i = 0; i < BLOCKS; i++)
		free(blocks[i]);
	assert(counter == THREADS * ROUNDS);
	return 0;
}
