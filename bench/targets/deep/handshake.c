/* Five switches deep. Each side gives up unless the other has just answered, so branches mark the way. */
#include <assert.h>
#include <pthread.h>
#include "common.h"

static int request, reply;

static void *client(void *unused)
{
	for (int round = 1; round <= 3; round++) {
		chatter(6);
		SET(request, round);
		if (GET(reply) != round)
			break;
		assert(round < 3);
	}
	SET(request, 0);
	return unused;
}

static void *server(void *unused)
{
	for (int round = 1; round <= 3; round++) {
		chatter(6);
		if (GET(request) != round)
			break;
		SET(reply, round);
	}
	SET(reply, 0);
	return unused;
}

int main(void)
{
	pthread_t threads[2];

	pthread_create(&threads[0], 0, client, 0);
	pthread_create(&threads[1], 0, server, 0);
	pthread_join(threads[0], 0);
	pthread_join(threads[1], 0);
	return 0;
}
