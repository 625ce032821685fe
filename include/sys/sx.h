/* The holder of an sx lock may sleep, so waiting for one is an unbounded sleep. A reader may take it again. */
#ifndef _SNARL_SYS_SX_H
#define _SNARL_SYS_SX_H

#include <sys/systm.h>

struct sx { struct lock_object lock_object; };

#define SX_RECURSE SNARL_LOCK_RECURSIVE
#define SX_NOWITNESS SNARL_LOCK_NO_ORDER
#define SX_DUPOK SNARL_LOCK_OWN_CLASS

#define sx_init_flags(lock, name, options) __snarl_bsd_init(&(lock)->lock_object, name, options)
#define sx_init(lock, name) sx_init_flags(lock, name, 0)
#define sx_destroy(lock) __snarl_bsd_destroy(&(lock)->lock_object)
#define sx_xlock(lock) ((void)__snarl_bsd_lock(&(lock)->lock_object, 0))
#define sx_slock(lock) ((void)__snarl_bsd_lock(&(lock)->lock_object, SNARL_LOCK_SHARED))
#define sx_xlock_sig(lock) __snarl_sleep_error(__snarl_bsd_lock(&(lock)->lock_object, SNARL_LOCK_INTERRUPTIBLE))
#define sx_slock_sig(lock) \
	__snarl_sleep_error(__snarl_bsd_lock(&(lock)->lock_object, SNARL_LOCK_SHARED | SNARL_LOCK_INTERRUPTIBLE))
#define sx_try_xlock(lock) (!__snarl_bsd_lock(&(lock)->lock_object, SNARL_LOCK_TRY))
#define sx_try_slock(lock) (!__snarl_bsd_lock(&(lock)->lock_object, SNARL_LOCK_SHARED | SNARL_LOCK_TRY))
#define sx_xunlock(lock) snarl_unlock(lock, 0)
#define sx_sunlock(lock) snarl_unlock(lock, SNARL_LOCK_SHARED)
#define sx_unlock(lock) snarl_unlock(lock, __snarl_held_how(&(lock)->lock_object))
#define sx_downgrade(lock) snarl_unlock(lock, SNARL_LOCK_DOWNGRADE)
/* An upgrade may always fail, and here it does. */
#define sx_try_upgrade(lock) (sx_assert(lock, SA_SLOCKED), 0)
#define sx_xlocked(lock) ((snarl_lock_state(lock) & SNARL_HELD_BY_ME) != 0)

#define SA_LOCKED LA_LOCKED
#define SA_SLOCKED LA_SLOCKED
#define SA_XLOCKED LA_XLOCKED
#define SA_UNLOCKED LA_UNLOCKED
#define sx_assert(lock, what) snarl_assert_held(lock, what)

#define SX_SYSINIT(name, lock, description) \
	static void __snarl_init_##name(void) { sx_init(lock, description); } \
	SNARL_INIT(__snarl_init_##name)

#endif
