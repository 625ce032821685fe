/* Deferred cancellation and clean-up handlers. */
#include <port/posix.h>

#define MAX_THREADS 4096

static char requested[MAX_THREADS];
static _Thread_local int cancel_state;
static _Thread_local struct __snarl_cleanup *cleanups;

int __snarl_is_cancelled(void)
{
	int self = snarl_self();

	return self < MAX_THREADS && __atomic_load_n(&requested[self], __ATOMIC_ACQUIRE) && cancel_state == PTHREAD_CANCEL_ENABLE;
}

void __snarl_run_cleanups(void)
{
	cancel_state = PTHREAD_CANCEL_DISABLE;
	while (cleanups)
		__snarl_cleanup_pop(1);
}

SNARL_LIB int pthread_cancel(pthread_t thread)
{
	if (thread >= MAX_THREADS)
		snarl_fail("pthread_cancel supports the first 4096 threads");
	__atomic_store_n(&requested[thread], 1, __ATOMIC_RELEASE);
	/* Only cancellation points wait with this flag. */
	snarl_wake_thread(thread, SNARL_WAIT_IDLE);
	return 0;
}

SNARL_LIB void pthread_testcancel(void)
{
	if (__snarl_is_cancelled())
		pthread_exit(PTHREAD_CANCELED);
}

SNARL_LIB int pthread_setcancelstate(int state, int *old)
{
	if (state != PTHREAD_CANCEL_ENABLE && state != PTHREAD_CANCEL_DISABLE)
		return EINVAL;
	if (old)
		*old = cancel_state;
	cancel_state = state;
	return 0;
}

SNARL_LIB int pthread_setcanceltype(int type, int *old)
{
	if (old)
		*old = PTHREAD_CANCEL_DEFERRED;
	return 0;
}

SNARL_LIB void __snarl_cleanup_push(struct __snarl_cleanup *cleanup)
{
	cleanup->outer = cleanups;
	cleanups = cleanup;
}

SNARL_LIB void __snarl_cleanup_pop(int run)
{
	struct __snarl_cleanup *cleanup = cleanups;

	cleanups = cleanup->outer;
	if (run)
		cleanup->function(cleanup->argument);
}
