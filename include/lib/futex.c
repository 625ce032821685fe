/* The system calls that threaded programs make by number. */
#include <linux/futex.h>
#include <port/posix.h>
#include <stdarg.h>
#include <sys/syscall.h>

/* The kernel's look at the word is no part of the program's races. */
SNARL_INLINE int holds(volatile int *word, int expected)
{
	int value;

	snarl_ignore_races(1);
	value = *word;
	snarl_ignore_races(-1);
	return value == expected;
}

static long futex_wait(volatile int *word, int expected, const struct timespec *timeout)
{
	snarl_wait_prepare(word, CONDITION_WAIT);
	if (!holds(word, expected)) {
		/* A wake that has already counted this thread must not go to waste. */
		if (snarl_wait_cancel())
			snarl_wake(word, 1);
		return fail_with(EAGAIN);
	}
	return snarl_wait_commit(timeout ? timeout->tv_sec * 1e9 + timeout->tv_nsec : SNARL_FOREVER) ? fail_with(ETIMEDOUT) : 0;
}

static long futex(va_list arguments)
{
	int *word = va_arg(arguments, int *);
	int operation = va_arg(arguments, int) & ~FUTEX_PRIVATE_FLAG;
	int value = va_arg(arguments, int);

	snarl_fence(SNARL_FENCE_FULL);
	switch (operation) {
	case FUTEX_WAIT:
		return futex_wait(word, value, va_arg(arguments, struct timespec *));
	case FUTEX_WAKE:
		return snarl_wake(word, value);
	case FUTEX_CMP_REQUEUE:
		va_arg(arguments, int), va_arg(arguments, int *);
		if (!holds(word, va_arg(arguments, int)))
			return fail_with(EAGAIN);
		__attribute__((__fallthrough__));
	case FUTEX_REQUEUE:
		/* Those who would have moved to the other word wake spuriously instead. */
		return snarl_wake(word, SNARL_WAKE_ALL);
	default:
		return fail_with(ENOSYS);
	}
}

SNARL_LIB long syscall(long number, ...)
{
	va_list arguments;
	long result;

	va_start(arguments, number);
	result = number == SYS_futex ? futex(arguments) : number == SYS_gettid ? snarl_self() : fail_with(ENOSYS);
	va_end(arguments);
	return result;
}
