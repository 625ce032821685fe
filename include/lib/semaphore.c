#include <port/posix.h>
#include <semaphore.h>

SNARL_LIB int sem_init(sem_t *semaphore, int shared, unsigned count)
{
	if (count > SEM_VALUE_MAX)
		return fail_with(EINVAL);
	semaphore->__count = count;
	return 0;
}

SNARL_LIB int sem_destroy(sem_t *semaphore) { return 0; }
SNARL_LIB int sem_post(sem_t *semaphore) { __snarl_count_give(&semaphore->__count); return 0; }
SNARL_LIB int sem_trywait(sem_t *semaphore) { return __snarl_count_try(&semaphore->__count) ? 0 : fail_with(EAGAIN); }
SNARL_LIB int sem_getvalue(sem_t *semaphore, int *count) { *count = __atomic_load_n(&semaphore->__count, __ATOMIC_RELAXED); return 0; }

SNARL_INLINE int take_until(sem_t *semaphore, const struct timespec *when)
{
	snarl_time deadline;
	int status;

	if (is_cancelled())
		pthread_exit(PTHREAD_CANCELED);
	if (read_deadline(when, &deadline))
		return __snarl_count_try(&semaphore->__count) ? 0 : fail_with(EINVAL);
	status = __snarl_count_take(&semaphore->__count, SNARL_WAIT_IDLE | SNARL_WAIT_UNORDERED, deadline);
	if (status == SNARL_INTERRUPTED)
		pthread_exit(PTHREAD_CANCELED);
	return status == SNARL_OK ? 0 : fail_with(ETIMEDOUT);
}

SNARL_LIB int sem_wait(sem_t *semaphore) { return take_until(semaphore, NULL); }
SNARL_LIB int sem_timedwait(sem_t *semaphore, const struct timespec *when) { return take_until(semaphore, when); }
SNARL_LIB int sem_clockwait(sem_t *semaphore, clockid_t clock, const struct timespec *when) { return sem_timedwait(semaphore, when); }
