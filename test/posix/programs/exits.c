/*
 * BUG(1) memory: KASAN: use-after-free Write in log_lines
 * BUG(2) assertion: assertion failed in last_handler: !BUG\(2\)
 * BUG(3) assertion: assertion failed in outlive_main: abort\(\)
 * BUG(4) hang: INFO: task hung in outlive_main
 */
#include "planted.h"
#include <assert.h>
#include <pthread.h>
#include <snarl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

static pthread_t logger, main_thread;
static atomic_int stopping;
static int *lines, constructed, stopped;

__attribute__((constructor)) static void construct(void) { constructed++; }

static void *log_lines(void *argument)
{
	assert(pthread_equal(logger, pthread_self()));
	for (; !stopping; usleep(10))
		++*lines;
	return NULL;
}

static void stop_logger(void)
{
	stopping = stopped = 1;
	if (!BUG(1))
		pthread_join(logger, NULL);
	free(lines);
}

static void last_handler(void)
{
	assert(stopped);
	assert(!BUG(2));
}

static void *quit(void *argument) { exit(1); }

static void *outlive_main(void *argument)
{
	assert(pthread_join(main_thread, &argument) == 0 && argument == &lines);
	if (BUG(3))
		abort();
	if (BUG(4))
		pause();
	return NULL;
}

int main(void)
{
	pthread_t thread;
	int ending = snarl_choose(3);

	assert(constructed == 1);
	if (ending == 0) {
		main_thread = pthread_self();
		pthread_create(&thread, NULL, outlive_main, NULL);
		pthread_exit(&lines);
	}
	lines = malloc(sizeof(*lines));
	atexit(last_handler);
	atexit(stop_logger);
	pthread_create(&logger, NULL, log_lines, NULL);
	if (ending == 1 && !BUG(2)) {
		pthread_create(&thread, NULL, quit, NULL);
		pthread_join(thread, NULL);
		assert(!"a thread that calls exit is never joined");
	}
	return 3;
}
