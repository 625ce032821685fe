/*
 * Pollers that nearly always hold the lock which the setter needs.
 * BUG(1) hang: INFO: task hung in poll_under_lock
 */
#include "planted.h"
#include "together.h"
#include <stdatomic.h>
#include <unistd.h>

static void *poll_under_lock(void *role)
{
	static pthread_mutex_t lock;
	static atomic_int stage;
	static int done;

	if (!role) {
		while (stage != 1)
			;
		stage = 2;
		pthread_mutex_lock(&lock);
		done = !BUG(1);
		pthread_mutex_unlock(&lock);
		return NULL;
	}
	if ((long)role == 1) {
		usleep(5);
		stage = 1;
	}
	while (stage != 2)
		;
	for (int seen = 0; !seen; pthread_mutex_unlock(&lock)) {
		pthread_mutex_lock(&lock);
		seen = done;
	}
	return NULL;
}

int main(void)
{
	together(3, poll_under_lock);
}
