#ifndef _SNARL_SYS_MUTEX_H
#define _SNARL_SYS_MUTEX_H

#include <sys/systm.h>

struct mtx { struct lock_object lock_object; };

#define MTX_DEF 0
#define MTX_SPIN SNARL_LOCK_SPIN
#define MTX_RECURSE SNARL_LOCK_RECURSIVE
#define MTX_NOWITNESS SNARL_LOCK_NO_ORDER
/* Two of its name may be held at once, so their order is checked lock by lock. */
#define MTX_DUPOK SNARL_LOCK_OWN_CLASS
#define MTX_NEW 0
#define MTX_QUIET 0

/* C11's <threads.h> has five of these names. The argument's type decides. */
#define __SNARL_MTX SNARL_INLINE __attribute__((__overloadable__))

__SNARL_MTX void mtx_init(struct mtx *mutex, const char *name, const char *type, int options)
{
	__snarl_bsd_init(&mutex->lock_object, type ? type : name, options & MTX_SPIN ? options : options | SNARL_LOCK_NO_SLEEP);
}

SNARL_INLINE int __snarl_mtx_lock(struct mtx *mutex, unsigned how)
{
	unsigned flags = mutex->lock_object.__flags;

	if (!flags)
		snarl_fail("a mutex was locked before mtx_init");
	if ((flags ^ how) & MTX_SPIN)
		snarl_fail(how & MTX_SPIN ? "mtx_lock_spin of a sleep mutex" : "mtx_lock of a spin mutex");
	return __snarl_bsd_lock(&mutex->lock_object, how);
}

__SNARL_MTX void mtx_destroy(struct mtx *mutex) { __snarl_bsd_destroy(&mutex->lock_object); }
__SNARL_MTX void mtx_lock(struct mtx *mutex) { __snarl_mtx_lock(mutex, 0); }
__SNARL_MTX int mtx_trylock(struct mtx *mutex) { return !__snarl_mtx_lock(mutex, SNARL_LOCK_TRY); }
__SNARL_MTX void mtx_unlock(struct mtx *mutex) { __snarl_bsd_unlock(&mutex->lock_object, 0); }

#define mtx_lock_flags(mutex, options) ((void)__snarl_mtx_lock(mutex, options))
#define mtx_unlock_flags(mutex, options) mtx_unlock(mutex)
#define mtx_lock_spin(mutex) mtx_lock_flags(mutex, MTX_SPIN)
#define mtx_lock_spin_flags(mutex, options) mtx_lock_flags(mutex, MTX_SPIN | (options))
#define mtx_trylock_spin(mutex) (!__snarl_mtx_lock(mutex, MTX_SPIN | SNARL_LOCK_TRY))
#define mtx_unlock_spin(mutex) mtx_unlock(mutex)
#define mtx_unlock_spin_flags mtx_unlock_flags
#define mtx_owned(mutex) ((snarl_lock_state(mutex) & SNARL_HELD_BY_ME) != 0)
#define mtx_initialized(mutex) ((mutex)->lock_object.__flags != 0)

#define MA_OWNED LA_XLOCKED
#define MA_NOTOWNED LA_UNLOCKED
#define MA_RECURSED LA_RECURSED
#define MA_NOTRECURSED LA_NOTRECURSED
#define mtx_assert(mutex, what) snarl_assert_held(mutex, what)

#define MTX_SYSINIT(name, mutex, description, options) \
	static void __snarl_init_##name(void) { mtx_init(mutex, description, NULL, options); } \
	SNARL_INIT(__snarl_init_##name)

#endif
