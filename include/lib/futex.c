/* The system calls that threaded programs make by number. */
#include <linux/futex.h>
#include <port/posix.h>
#include <stdarg.h>
#include <sys/syscall.h>

static long futex_wait(volatile int *word, int expected, const struct timespec *timeout)
{
	snarl_wait_prepare(word, CONDITION_WAIT);
	if (*word != expected) {
		/* A wake that has already counted this thread must not go to waste. */
		if (snarl_wait_cancel())
			snarl_wake(word, 1);
		return fail_with(EAGAIN);
	}
	return snarl_wait_commit(timeout ? timeout->tv_sec * 1e9 + timeout->tv_nsec : SNARL_FOREVER) ? fail_with(ETIMEDOUT) : 0;
}

SNARL_LIB long syscall(long number, ...)
{
	va_list arguments;

	if (number == SYS_gettid)
		return snarl_self();
	if (number != SYS_futex)
		return fail_with(ENOSYS);
	va_start(arguments, number);
	int *word = va_arg(arguments, int *);
	int operation = va_arg(arguments, int) & ~FUTEX_PRIVATE_FLAG, value = va_arg(arguments, int);
	struct timespec *timeout = operation == FUTEX_WAIT ? va_arg(arguments, struct timespec *) : NULL;
	va_end(arguments);

	if (operation == FUTEX_WAIT)
		return futex_wait(word, value, timeout);
	return operation == FUTEX_WAKE ? snarl_wake(word, value) : fail_with(ENOSYS);
}
