/* Like a mutex, an rwlock forbids an unbounded sleep. A reader may take it again. */
#ifndef _SNARL_SYS_RWLOCK_H
#define _SNARL_SYS_RWLOCK_H

#include <sys/systm.h>

struct rwlock { struct lock_object lock_object; };

#define RW_RECURSE SNARL_LOCK_RECURSIVE
#define RW_NOWITNESS SNARL_LOCK_NO_ORDER
#define RW_DUPOK SNARL_LOCK_OWN_CLASS

#define rw_init_flags(lock, name, options) __snarl_bsd_init(&(lock)->lock_object, name, SNARL_LOCK_NO_SLEEP | (options))
#define rw_init(lock, name) rw_init_flags(lock, name, 0)
#define rw_destroy(lock) __snarl_bsd_destroy(&(lock)->lock_object)
#define rw_wlock(lock) ((void)__snarl_bsd_lock(&(lock)->lock_object, 0))
#define rw_rlock(lock) ((void)__snarl_bsd_lock(&(lock)->lock_object, SNARL_LOCK_SHARED))
#define rw_try_wlock(lock) (!__snarl_bsd_lock(&(lock)->lock_object, SNARL_LOCK_TRY))
#define rw_try_rlock(lock) (!__snarl_bsd_lock(&(lock)->lock_object, SNARL_LOCK_SHARED | SNARL_LOCK_TRY))
#define rw_wunlock(lock) snarl_unlock(lock, 0)
#define rw_runlock(lock) snarl_unlock(lock, SNARL_LOCK_SHARED)
#define rw_unlock(lock) snarl_unlock(lock, __snarl_held_how(&(lock)->lock_object))
#define rw_downgrade(lock) snarl_unlock(lock, SNARL_LOCK_DOWNGRADE)
/* An upgrade may always fail, and here it does. */
#define rw_try_upgrade(lock) (rw_assert(lock, RA_RLOCKED), 0)
#define rw_wowned(lock) ((snarl_lock_state(lock) & SNARL_HELD_BY_ME) != 0)

#define RA_LOCKED LA_LOCKED
#define RA_RLOCKED LA_SLOCKED
#define RA_WLOCKED LA_XLOCKED
#define RA_UNLOCKED LA_UNLOCKED
#define rw_assert(lock, what) snarl_assert_held(lock, what)

#define RW_SYSINIT(name, lock, description) \
	static void __snarl_init_##name(void) { rw_init(lock, description); } \
	SNARL_INIT(__snarl_init_##name)

#endif
