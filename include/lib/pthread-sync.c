/* Read-write locks, spin locks, barriers and once. */
#include <port/posix.h>

SNARL_LIB int pthread_rwlock_init(pthread_rwlock_t *lock, const pthread_rwlockattr_t *attributes) { snarl_lock_init(lock, NULL, NULL); return 0; }
SNARL_LIB int pthread_rwlock_destroy(pthread_rwlock_t *lock) { snarl_lock_destroy(lock); return 0; }
/* As in glibc, readers pass waiting writers, so a thread may hold several read locks. */
SNARL_LIB int pthread_rwlock_rdlock(pthread_rwlock_t *lock) { return lock_until(lock, SNARL_LOCK_SHARED, NULL); }
SNARL_LIB int pthread_rwlock_tryrdlock(pthread_rwlock_t *lock) { return lock_until(lock, SNARL_LOCK_SHARED | SNARL_LOCK_TRY, NULL); }
SNARL_LIB int pthread_rwlock_timedrdlock(pthread_rwlock_t *lock, const struct timespec *when) { return lock_until(lock, SNARL_LOCK_SHARED, when); }
SNARL_LIB int pthread_rwlock_wrlock(pthread_rwlock_t *lock) { return lock_until(lock, 0, NULL); }
SNARL_LIB int pthread_rwlock_trywrlock(pthread_rwlock_t *lock) { return lock_until(lock, SNARL_LOCK_TRY, NULL); }
SNARL_LIB int pthread_rwlock_timedwrlock(pthread_rwlock_t *lock, const struct timespec *when) { return lock_until(lock, 0, when); }

SNARL_LIB int pthread_rwlock_unlock(pthread_rwlock_t *lock)
{
	snarl_unlock(lock, snarl_lock_state(lock) & SNARL_SHARED_BY_ME ? SNARL_LOCK_SHARED : 0);
	return 0;
}

/* Not SNARL_LOCK_SPIN: outside a kernel, a spin lock's holder can be preempted and may sleep. */
SNARL_LIB int pthread_spin_init(pthread_spinlock_t *lock, int shared) { snarl_lock_init(lock, NULL, NULL); return 0; }
SNARL_LIB int pthread_spin_destroy(pthread_spinlock_t *lock) { snarl_lock_destroy(lock); return 0; }
SNARL_LIB int pthread_spin_lock(pthread_spinlock_t *lock) { return lock_until(lock, 0, NULL); }
SNARL_LIB int pthread_spin_trylock(pthread_spinlock_t *lock) { return lock_until(lock, SNARL_LOCK_TRY, NULL); }
SNARL_LIB int pthread_spin_unlock(pthread_spinlock_t *lock) { snarl_unlock(lock, 0); return 0; }

SNARL_LIB int pthread_barrier_init(pthread_barrier_t *barrier, const pthread_barrierattr_t *attributes, unsigned count)
{
	if (!count)
		return EINVAL;
	*barrier = (pthread_barrier_t){ count, 0 };
	return 0;
}

/* Any thread that has passed may destroy it, so this waits until the last arrival has let go. */
SNARL_LIB int pthread_barrier_destroy(pthread_barrier_t *barrier)
{
	int busy;

	snarl_lock(barrier, PRIVATE_LOCK);
	busy = barrier->__arrived != 0;
	snarl_unlock(barrier, 0);
	return busy ? EBUSY : 0;
}

/* A waiter touches nothing after its sleep, when the barrier may be gone. */
SNARL_LIB int pthread_barrier_wait(pthread_barrier_t *barrier)
{
	unsigned arrived;

	snarl_lock(barrier, PRIVATE_LOCK);
	arrived = (barrier->__arrived + 1) % barrier->__count;
	barrier->__arrived = arrived;
	if (!arrived) {
		snarl_wake(barrier, SNARL_WAKE_ALL);
		snarl_unlock(barrier, 0);
		return PTHREAD_BARRIER_SERIAL_THREAD;
	}
	snarl_wait_prepare(barrier, SNARL_WAIT_LAZY);
	snarl_unlock(barrier, 0);
	snarl_wait_commit(SNARL_FOREVER);
	return 0;
}

SNARL_LIB int pthread_once(pthread_once_t *once, void (*function)(void))
{
	if (__atomic_load_n(once, __ATOMIC_ACQUIRE))
		return 0;
	snarl_lock(once, PRIVATE_LOCK);
	if (!__atomic_load_n(once, __ATOMIC_RELAXED)) {
		function();
		__atomic_store_n(once, 1, __ATOMIC_RELEASE);
	}
	snarl_unlock(once, 0);
	return 0;
}
