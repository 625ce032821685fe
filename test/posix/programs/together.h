#include <assert.h>
#include <pthread.h>

/* Runs function(0) to function(count - 1), each in a thread, and waits for them. */
static void together(long count, void *(*function)(void *))
{
	pthread_t threads[count];

	for (long i = 0; i < count; i++)
		assert(pthread_create(&threads[i], NULL, function, (void *)i) == 0);
	for (long i = 0; i < count; i++)
		assert(pthread_join(threads[i], NULL) == 0);
}
