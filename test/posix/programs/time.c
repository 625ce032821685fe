/*
 * BUG(1) assertion: assertion failed in main: done
 * BUG(2) data-race: KCSAN: data-race in impatient / impatient
 * BUG(3) hang: INFO: task hung in poll_flag
 * BUG(4) assertion: assertion failed in main: rand\(\) % 8
 */
#include "planted.h"
#include "together.h"
#include <errno.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/time.h>
#include <unistd.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER, locks[2];
static pthread_cond_t never = PTHREAD_COND_INITIALIZER;
static atomic_int done, flag;
static int visits;

static long milliseconds(void)
{
	struct timeval now;

	gettimeofday(&now, NULL);
	return now.tv_sec * 1000 + now.tv_usec / 1000;
}

static struct timespec in(long delay)
{
	long when = milliseconds() + delay + 1;

	return (struct timespec){ when / 1000, when % 1000 * 1000000 };
}

static void *slow(void *argument)
{
	usleep(1000);
	done = 1;
	return NULL;
}

/* Opposite orders, which the time-out makes safe. */
static void *impatient(void *argument)
{
	struct timespec when = in(10);
	long own = (long)argument;

	pthread_mutex_lock(&locks[own]);
	int error = pthread_mutex_timedlock(&locks[!own], &when);
	assert(!error || error == ETIMEDOUT);
	if (!error || BUG(2))
		visits++;
	if (!error)
		pthread_mutex_unlock(&locks[!own]);
	pthread_mutex_unlock(&locks[own]);
	return NULL;
}

static void *poll_flag(void *argument)
{
	if (argument) {
		sleep(5);
		flag = !BUG(3);
	} else {
		while (!flag)
			usleep(100);
	}
	return NULL;
}

int main(void)
{
	long start = milliseconds();
	struct timespec when = in(60000), invalid = { 0, -1 };
	pthread_t thread;
	sem_t empty;

	pthread_mutex_lock(&lock);
	while (pthread_cond_timedwait(&never, &lock, &when) != ETIMEDOUT)
		;
	assert(pthread_cond_timedwait(&never, &lock, &invalid) == EINVAL);
	pthread_mutex_unlock(&lock);
	assert(milliseconds() - start >= 60000);

	sem_init(&empty, 0, 0);
	when = in(5);
	assert(sem_timedwait(&empty, &when) == -1 && errno == ETIMEDOUT);
	assert(nanosleep(&invalid, NULL) == -1 && errno == EINVAL);
	for (time_t until = time(NULL) + 2; time(NULL) < until;)
		;

	/* Sleeping for longer than the other thread orders nothing. */
	pthread_create(&thread, NULL, slow, NULL);
	sleep(1);
	if (!BUG(1))
		pthread_join(thread, NULL);
	assert(done);

	together(2, impatient);
	together(2, poll_flag);

	srand(7);
	int first = rand();
	srand(7);
	assert(rand() == first);
	srand(time(NULL));
	if (BUG(4))
		assert(rand() % 8);
}
