/* Deferred cancellation and clean-up handlers. A request is the machine's pending signal. */
#include <port/posix.h>

/* Orders a request before the clean-up that it causes. */
static char requests;
static _Thread_local int cancel_state, cancel_type;
static _Thread_local struct __snarl_cleanup *cleanups;

int __snarl_is_cancelled(void)
{
	if (!(snarl_context() & SNARL_SIGNAL_PENDING) || cancel_state != PTHREAD_CANCEL_ENABLE)
		return 0;
	snarl_acquire(&requests);
	return 1;
}

void __snarl_run_cleanups(void)
{
	cancel_state = PTHREAD_CANCEL_DISABLE;
	while (cleanups)
		__snarl_cleanup_pop(1);
}

SNARL_LIB int pthread_cancel(pthread_t thread)
{
	snarl_release(&requests);
	snarl_signal(thread);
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

/* The type is only remembered: an asynchronous request also waits for a cancellation point. */
SNARL_LIB int pthread_setcanceltype(int type, int *old)
{
	if (type != PTHREAD_CANCEL_DEFERRED && type != PTHREAD_CANCEL_ASYNCHRONOUS)
		return EINVAL;
	if (old)
		*old = cancel_type;
	cancel_type = type;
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
