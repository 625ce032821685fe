/* What nearly every threaded program uses: threads, mutexes and condition variables. */
#include <port/posix.h>

SNARL_LIB int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*function)(void *), void *argument)
{
	unsigned flags = attributes && attributes->__detached ? SNARL_THREAD_DETACHED : 0;
	int id = snarl_thread_create(function, argument, __snarl_destroy_keys, NULL, flags | SNARL_THREAD_HELD);

	if (id < 0)
		return EAGAIN;
	/* C11 and glibc store the id before the thread can look for it. */
	*thread = id;
	snarl_thread_start(id);
	return 0;
}

SNARL_LIB int pthread_join(pthread_t thread, void **result)
{
	void *value;

	if (thread == pthread_self())
		return EDEADLK;
	if (is_cancelled())
		pthread_exit(PTHREAD_CANCELED);
	if (!snarl_thread_joinable(thread))
		return EINVAL;
	value = snarl_thread_join(thread);
	if (result)
		*result = value;
	return 0;
}

SNARL_LIB int pthread_detach(pthread_t thread)
{
	if (!snarl_thread_joinable(thread))
		return EINVAL;
	snarl_thread_detach(thread);
	return 0;
}

SNARL_LIB void pthread_exit(void *result)
{
	if (__snarl_run_cleanups)
		__snarl_run_cleanups();
	if (__snarl_destroy_keys)
		__snarl_destroy_keys();
	snarl_thread_exit(result);
}

SNARL_LIB pthread_t pthread_self(void) { return snarl_self(); }
SNARL_LIB int pthread_equal(pthread_t a, pthread_t b) { return a == b; }
SNARL_LIB int sched_yield(void) { snarl_yield(); return 0; }
SNARL_LIB int pthread_yield(void) { return sched_yield(); }

SNARL_LIB int pthread_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes)
{
	snarl_lock_init(mutex, NULL, NULL);
	if (__snarl_set_mutex_kind)
		__snarl_set_mutex_kind(mutex, attributes);
	return 0;
}

SNARL_LIB int pthread_mutex_destroy(pthread_mutex_t *mutex)
{
	snarl_lock_destroy(mutex);
	return 0;
}

SNARL_INLINE int kind_of(pthread_mutex_t *mutex)
{
	return __snarl_mutex_kind ? __snarl_mutex_kind(mutex) : PTHREAD_MUTEX_NORMAL;
}

SNARL_INLINE int lock_mutex(pthread_mutex_t *mutex, unsigned flags, const struct timespec *when)
{
	int kind = kind_of(mutex);

	if (kind == PTHREAD_MUTEX_ERRORCHECK && !(flags & SNARL_LOCK_TRY) && (snarl_lock_state(mutex) & SNARL_HELD_BY_ME))
		return EDEADLK;
	return lock_until(mutex, kind == PTHREAD_MUTEX_RECURSIVE ? flags | SNARL_LOCK_RECURSIVE : flags, when);
}

/* Only a normal mutex leaves this undefined, and there the machine reports it. */
SNARL_INLINE int refuses_unlock(pthread_mutex_t *mutex)
{
	return kind_of(mutex) != PTHREAD_MUTEX_NORMAL && !(snarl_lock_state(mutex) & SNARL_HELD_BY_ME);
}

SNARL_LIB int pthread_mutex_lock(pthread_mutex_t *mutex) { return lock_mutex(mutex, 0, NULL); }
SNARL_LIB int pthread_mutex_trylock(pthread_mutex_t *mutex) { return lock_mutex(mutex, SNARL_LOCK_TRY, NULL); }
SNARL_LIB int pthread_mutex_timedlock(pthread_mutex_t *mutex, const struct timespec *when) { return lock_mutex(mutex, 0, when); }
SNARL_LIB int pthread_mutex_clocklock(pthread_mutex_t *mutex, clockid_t clock, const struct timespec *when) { return pthread_mutex_timedlock(mutex, when); }

SNARL_LIB int pthread_mutex_unlock(pthread_mutex_t *mutex)
{
	if (refuses_unlock(mutex))
		return EPERM;
	snarl_unlock(mutex, 0);
	return 0;
}

SNARL_LIB int pthread_cond_init(pthread_cond_t *condition, const pthread_condattr_t *attributes) { return 0; }

SNARL_LIB int pthread_cond_destroy(pthread_cond_t *condition)
{
	if (snarl_wake(condition, SNARL_WAKE_ALL))
		snarl_fail("no thread waits on a condition variable that is destroyed");
	return 0;
}

SNARL_INLINE int wake_condition(pthread_cond_t *condition, int count)
{
	snarl_wake(condition, count);
	check_alive(condition);
	return 0;
}

SNARL_LIB int pthread_cond_signal(pthread_cond_t *condition) { return wake_condition(condition, 1); }
SNARL_LIB int pthread_cond_broadcast(pthread_cond_t *condition) { return wake_condition(condition, SNARL_WAKE_ALL); }

SNARL_INLINE int wait_until(pthread_cond_t *condition, pthread_mutex_t *mutex, const struct timespec *when)
{
	snarl_time deadline;
	int status;

	if (read_deadline(when, &deadline))
		return EINVAL;
	if (refuses_unlock(mutex))
		return EPERM;
	snarl_wait_prepare(condition, CONDITION_WAIT);
	check_alive(condition);
	snarl_unlock(mutex, 0);
	status = commit_cancellably(__snarl_time_left(deadline));
	lock_mutex(mutex, 0, NULL);
	if (status == SNARL_INTERRUPTED) {
		/* A cancelled thread may not use up a signal. */
		snarl_wake(condition, 1);
		pthread_exit(PTHREAD_CANCELED);
	}
	return status == SNARL_TIMED_OUT ? ETIMEDOUT : 0;
}

SNARL_LIB int pthread_cond_wait(pthread_cond_t *condition, pthread_mutex_t *mutex) { return wait_until(condition, mutex, NULL); }

SNARL_LIB int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex, const struct timespec *when)
{
	return wait_until(condition, mutex, when);
}

SNARL_LIB int pthread_cond_clockwait(pthread_cond_t *condition, pthread_mutex_t *mutex, clockid_t clock, const struct timespec *when)
{
	return pthread_cond_timedwait(condition, mutex, when);
}
