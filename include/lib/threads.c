/* C11's threads, on top of pthreads. */
#include <port/posix.h>
#include <threads.h>

static int result_of(int error)
{
	return !error ? thrd_success : error == EBUSY ? thrd_busy : error == ETIMEDOUT ? thrd_timedout : thrd_error;
}

SNARL_LIB int thrd_create(thrd_t *thread, thrd_start_t function, void *argument) { return result_of(pthread_create(thread, NULL, (void *)function, argument)); }
SNARL_LIB int thrd_detach(thrd_t thread) { return result_of(pthread_detach(thread)); }
SNARL_LIB int thrd_equal(thrd_t a, thrd_t b) { return a == b; }
SNARL_LIB thrd_t thrd_current(void) { return snarl_self(); }
SNARL_LIB void thrd_exit(int result) { pthread_exit((void *)result); }
SNARL_LIB void thrd_yield(void) { snarl_yield(); }
SNARL_LIB int thrd_sleep(const struct timespec *duration, struct timespec *left) { return nanosleep(duration, left) ? -2 : 0; }

SNARL_LIB int thrd_join(thrd_t thread, int *result)
{
	if (thread == thrd_current() || !snarl_thread_joinable(thread))
		return thrd_error;
	int value = (int)snarl_thread_join(thread);

	if (result)
		*result = value;
	return thrd_success;
}

/* C11 leaves undefined all that a mutex of another kind would refuse, so only locking reads the kind. */
SNARL_LIB int mtx_init(mtx_t *mutex, int kind)
{
	snarl_lock_init(mutex, NULL, NULL);
	mutex->__flags = kind & mtx_recursive ? SNARL_LOCK_RECURSIVE : 0;
	return thrd_success;
}

SNARL_LIB void mtx_destroy(mtx_t *mutex) { snarl_lock_destroy(mutex); }
SNARL_LIB int mtx_lock(mtx_t *mutex) { return result_of(lock_until(mutex, mutex->__flags, NULL)); }
SNARL_LIB int mtx_trylock(mtx_t *mutex) { return result_of(lock_until(mutex, mutex->__flags | SNARL_LOCK_TRY, NULL)); }
SNARL_LIB int mtx_timedlock(mtx_t *mutex, const struct timespec *when) { return result_of(lock_until(mutex, mutex->__flags, when)); }
SNARL_LIB int mtx_unlock(mtx_t *mutex) { snarl_unlock(mutex, 0); return thrd_success; }

SNARL_LIB int cnd_init(cnd_t *condition) { return thrd_success; }
SNARL_LIB void cnd_destroy(cnd_t *condition) { pthread_cond_destroy(condition); }
SNARL_LIB int cnd_signal(cnd_t *condition) { return result_of(pthread_cond_signal(condition)); }
SNARL_LIB int cnd_broadcast(cnd_t *condition) { return result_of(pthread_cond_broadcast(condition)); }
SNARL_LIB int cnd_wait(cnd_t *condition, mtx_t *mutex) { return cnd_timedwait(condition, mutex, NULL); }

SNARL_LIB int cnd_timedwait(cnd_t *condition, mtx_t *mutex, const struct timespec *when)
{
	unsigned flags = POSIX_LOCK | mutex->__flags;
	snarl_time deadline;

	if (read_deadline(when, &deadline))
		return thrd_error;
	check_alive(condition);
	return snarl_wait(condition, mutex, flags, CONDITION_WAIT, __snarl_time_left(deadline)) ? thrd_timedout : thrd_success;
}

SNARL_LIB void call_once(once_flag *once, void (*function)(void)) { pthread_once(once, function); }
SNARL_LIB int tss_create(tss_t *key, tss_dtor_t destructor) { return result_of(pthread_key_create(key, destructor)); }
SNARL_LIB void tss_delete(tss_t key) { pthread_key_delete(key); }
SNARL_LIB void *tss_get(tss_t key) { return pthread_getspecific(key); }
SNARL_LIB int tss_set(tss_t key, void *value) { return result_of(pthread_setspecific(key, value)); }
