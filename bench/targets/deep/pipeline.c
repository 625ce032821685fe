/* Six switches deep among three threads, with every step under one mutex. */
#include <assert.h>
#include <pthread.h>
#include "common.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int stage;

/* A step that comes out of turn cancels the job. */
#define ADVANCE(from, work)                     \
	do {                                    \
		chatter(work);                  \
		pthread_mutex_lock(&lock);      \
		if (GET(stage) == (from))       \
			SET(stage, (from) + 1); \
		else                            \
			SET(stage, -1);         \
		pthread_mutex_unlock(&lock);    \
	} while (0)

static void *fetch(void *unused)
{
	ADVANCE(0, 8);
	ADVANCE(3, 1);
	ADVANCE(5, 6);
	return unused;
}

static void *decode(void *unused)
{
	ADVANCE(1, 2);
	ADVANCE(6, 2);
	return unused;
}

static void *retire(void *unused)
{
	ADVANCE(2, 1);
	ADVANCE(4, 9);
	return unused;
}

int main(void)
{
	void *(*const workers[])(void *) = { fetch, decode, retire };
	pthread_t threads[3];

	for (int i = 0; i < 3; i++)
		pthread_create(&threads[i], 0, workers[i], 0);
	for (int i = 0; i < 3; i++)
		pthread_join(threads[i], 0);
	assert(stage != 7);
	return 0;
}
