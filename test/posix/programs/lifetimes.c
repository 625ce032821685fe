/*
 * BUG(1) data-race: KCSAN: data-race in (own_data / set_up|set_up / set_up)
 * BUG(2) memory: KASAN: double-free in drop_buffer
 * BUG(3) data-race: KCSAN: data-race in main / read_index
 * BUG(4) hang: INFO: task hung in main
 * BUG(5) memory: KASAN: use-after-free \w+ in background
 * BUG(6) hang: INFO: task hung in spin_until_cancelled
 */
#include "planted.h"
#include "together.h"
#include <errno.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

static pthread_once_t once = PTHREAD_ONCE_INIT;
static pthread_key_t key;
static int set_ups;
static atomic_int dropped;
static _Thread_local int own = 7;
static __thread char name[4] = "abc";

static void drop_buffer(void *buffer)
{
	assert(!pthread_getspecific(key));
	free(buffer);
	dropped++;
}

static void set_up(void)
{
	set_ups++;
	pthread_key_create(&key, drop_buffer);
}

static void *own_data(void *argument)
{
	int self = (long)argument, *buffer = malloc(sizeof(int));

	if (!BUG(1))
		pthread_once(&once, set_up);
	else if (!set_ups)
		set_up();
	assert(own == 7 && name[1] == 'b' && errno == 0 && !pthread_getspecific(key));
	own = errno = name[1] = self;
	pthread_setspecific(key, buffer);
	sched_yield();
	assert(own == self && errno == self && name[1] == self && (pthread_getspecific(key) == buffer || BUG(1)));
	if (BUG(2))
		free(buffer);
	if (self)
		pthread_exit(NULL);
	return NULL;
}

static void *read_index(void *index) { return (void *)(long)*(int *)index; }

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t never = PTHREAD_COND_INITIALIZER;
static sem_t finished;

static void unlock(void *mutex)
{
	if (!BUG(4))
		pthread_mutex_unlock(mutex);
}

static void *wait_until_cancelled(void *argument)
{
	pthread_mutex_lock(&lock);
	pthread_cleanup_push(unlock, &lock);
	for (;;)
		pthread_cond_wait(&never, &lock);
	pthread_cleanup_pop(0);
}

static void *sleep_until_cancelled(void *argument)
{
	int state;

	pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
	usleep(10);
	*(int *)argument = 1;
	pthread_setcancelstate(state, NULL);
	for (;;)
		sleep(1);
}

static void *spin_until_cancelled(void *argument)
{
	for (;;)
		if (!BUG(6))
			pthread_testcancel();
}

static void cancel(void *(*function)(void *), void *argument)
{
	pthread_t thread;
	void *result;

	pthread_create(&thread, NULL, function, argument);
	pthread_cancel(thread);
	pthread_join(thread, &result);
	assert(result == PTHREAD_CANCELED);
}

static void *background(void *counter)
{
	int scratch[2], *volatile escaped = scratch;

	escaped[0] = own++;
	++*(atomic_int *)counter;
	sem_post(&finished);
	return NULL;
}

static void *endless(void *argument)
{
	for (;; sleep(1))
		dropped++;
}

int main(void)
{
	pthread_attr_t detached;
	pthread_t threads[2];
	int indices[2], reached = 0;
	void *result;

	together(3, own_data);
	assert(BUG(1) || (set_ups == 1 && dropped == 3));

	for (int i = 0; i < 2; i++) {
		indices[BUG(3) ? 0 : i] = i;
		pthread_create(&threads[i], NULL, read_index, &indices[BUG(3) ? 0 : i]);
	}
	for (int i = 0; i < 2; i++)
		assert(!pthread_join(threads[i], &result) && ((long)result == i || BUG(3)));
	assert(pthread_join(pthread_self(), NULL) == EDEADLK);

	cancel(wait_until_cancelled, NULL);
	pthread_mutex_lock(&lock);
	pthread_mutex_unlock(&lock);
	cancel(sleep_until_cancelled, &reached);
	assert(reached);
	cancel(spin_until_cancelled, NULL);

	/* A later one may get the stack of an earlier one. */
	atomic_int *counter = calloc(1, sizeof(*counter));
	sem_init(&finished, 0, 0);
	pthread_attr_init(&detached);
	pthread_attr_setdetachstate(&detached, PTHREAD_CREATE_DETACHED);
	for (int i = 0; i < 3; i++)
		pthread_create(&threads[0], &detached, background, counter);
	for (int i = BUG(5); i < 3; i++)
		sem_wait(&finished);
	free(counter);

	/* Returning ends these. */
	pthread_create(&threads[0], NULL, endless, NULL);
	pthread_detach(threads[0]);
	pthread_create(&threads[1], NULL, wait_until_cancelled, NULL);
}
