/* What the files of the C library share. */
#ifndef _SNARL_PORT_POSIX_H
#define _SNARL_PORT_POSIX_H

#include <errno.h>
#include <pthread.h>
#include <snarl.h>

#define POSIX_LOCK (SNARL_LOCK_OWN_CLASS | SNARL_LOCK_STAMPED)
/* One of the library's own, which has no place in the program's lock order. */
#define PRIVATE_LOCK (SNARL_LOCK_OWN_CLASS | SNARL_LOCK_NO_ORDER)
#define CONDITION_WAIT (SNARL_WAIT_IDLE | SNARL_WAIT_SPURIOUS | SNARL_WAIT_UNORDERED)

/* Where the clock starts, in seconds: so early that milliseconds and microseconds fit a 32-bit long. */
#define EPOCH 1000LL
#define NANOSECONDS 1000000000
#define NULL_PAGE 4096

/* Rare features would cost every program a step here and there. So these are null until something links their file. */
#define OPTIONAL __attribute__((__weak__))
OPTIONAL int __snarl_mutex_kind(pthread_mutex_t *mutex);
OPTIONAL void __snarl_set_mutex_kind(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes);
OPTIONAL void __snarl_destroy_keys(void);
OPTIONAL void __snarl_run_cleanups(void);
OPTIONAL int __snarl_is_cancelled(void);
OPTIONAL void __snarl_run_exit_handlers(void);

SNARL_INLINE int is_cancelled(void)
{
	return __snarl_is_cancelled && __snarl_is_cancelled();
}

/* snarl_wait_commit at a cancellation point. SNARL_INTERRUPTED means that the thread must exit. */
SNARL_INLINE int commit_cancellably(snarl_time timeout)
{
	int status;

	if (is_cancelled()) {
		snarl_wait_cancel();
		return SNARL_INTERRUPTED;
	}
	status = snarl_wait_commit(timeout);
	return is_cancelled() ? SNARL_INTERRUPTED : status;
}

#define __SNARL_COMMIT commit_cancellably
#include <port/count.h>

/* The machine's time for a time of day; for ever if there is none. Returns 0 or EINVAL. */
SNARL_INLINE int read_deadline(const struct timespec *when, snarl_time *deadline)
{
	struct timespec copy;

	*deadline = SNARL_FOREVER;
	if (!when)
		return 0;
	copy = *when;
	*deadline = copy.tv_sec < EPOCH ? 0 : (snarl_time)(copy.tv_sec - EPOCH) * NANOSECONDS + copy.tv_nsec;
	return copy.tv_nsec < 0 || copy.tv_nsec >= NANOSECONDS ? EINVAL : 0;
}

/* Takes a lock with POSIX's results. */
SNARL_INLINE int lock_until(const volatile void *lock, unsigned flags, const struct timespec *when)
{
	snarl_time deadline;
	int status;

	if (read_deadline(when, &deadline))
		return snarl_lock(lock, POSIX_LOCK | flags | SNARL_LOCK_TRY) ? EINVAL : 0;
	status = snarl_lock_timed(lock, POSIX_LOCK | flags, __snarl_time_left(deadline));
	return status == SNARL_OK ? 0 : status == SNARL_BUSY ? EBUSY : ETIMEDOUT;
}

/* The machine holds a condition's state and takes any address for one. Reading a bad one has it reported. */
SNARL_INLINE void check_alive(const void *condition)
{
	if ((size_t)condition < NULL_PAGE || snarl_is_freed(condition))
		(void)*(volatile int *)condition;
}

SNARL_INLINE int fail_with(int error)
{
	errno = error;
	return -1;
}

#endif
