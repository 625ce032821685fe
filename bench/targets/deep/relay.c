/* Six switches deep, with no branch on the way: only a strict alternation carries the count to 8. */
#include <assert.h>
#include <pthread.h>
#include "common.h"

static int left, right;

static void *even(void *unused)
{
	SET(left, 1);
	chatter(4);
	SET(left, GET(right) + 1);
	SET(left, GET(right) + 1);
	chatter(4);
	SET(left, GET(right) + 1);
	return unused;
}

static void *odd(void *unused)
{
	SET(right, GET(left) + 1);
	SET(right, GET(left) + 1);
	chatter(4);
	SET(right, GET(left) + 1);
	SET(right, GET(left) + 1);
	chatter(4);
	return unused;
}

int main(void)
{
	pthread_t threads[2];

	pthread_create(&threads[0], 0, even, 0);
	pthread_create(&threads[1], 0, odd, 0);
	pthread_join(threads[0], 0);
	pthread_join(threads[1], 0);
	assert(right != 8);
	return 0;
}
