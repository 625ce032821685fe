/* Condition variables, with a mutex, an rwlock or an sx lock. */
#ifndef _SNARL_SYS_CONDVAR_H
#define _SNARL_SYS_CONDVAR_H

#include <sys/systm.h>

struct cv { const char *cv_description; };

SNARL_INLINE void cv_init(struct cv *cv, const char *description) { cv->cv_description = description; }
SNARL_INLINE void cv_signal(struct cv *cv) { snarl_wake(cv, 1); }
SNARL_INLINE void cv_broadcast(struct cv *cv) { snarl_wake(cv, SNARL_WAKE_ALL); }
#define cv_broadcastpri(cv, priority) cv_broadcast(cv)
#define cv_wmesg(cv) ((cv)->cv_description)

SNARL_INLINE void cv_destroy(struct cv *cv)
{
	if (snarl_wake(cv, SNARL_WAKE_ALL))
		snarl_fail("cv_destroy with a thread still waiting");
}

#define cv_wait(cv, lock) ((void)__snarl_sleep_on(cv, &(lock)->lock_object, 0, 0, true))
#define cv_wait_unlock(cv, lock) ((void)__snarl_sleep_on(cv, &(lock)->lock_object, 0, 0, false))
#define cv_wait_sig(cv, lock) __snarl_sleep_on(cv, &(lock)->lock_object, SNARL_WAIT_INTERRUPTIBLE, 0, true)
#define cv_timedwait(cv, lock, timeout) __snarl_sleep_on(cv, &(lock)->lock_object, 0, (timeout) ?: 1, true)
#define cv_timedwait_sig(cv, lock, timeout) \
	__snarl_sleep_on(cv, &(lock)->lock_object, SNARL_WAIT_INTERRUPTIBLE, (timeout) ?: 1, true)

#endif
