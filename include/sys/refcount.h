#ifndef _SNARL_SYS_REFCOUNT_H
#define _SNARL_SYS_REFCOUNT_H

#include <sys/systm.h>

SNARL_INLINE void refcount_init(volatile u_int *count, u_int value) { *count = value; }
SNARL_INLINE u_int refcount_load(volatile u_int *count) { return *count; }
SNARL_INLINE u_int refcount_acquire(volatile u_int *count) { return atomic_fetchadd_int(count, 1); }

SNARL_INLINE bool refcount_acquire_if_not_zero(volatile u_int *count)
{
	u_int old = *count;

	while (old && !atomic_fcmpset_int(count, &old, old + 1))
		;
	return old;
}

SNARL_INLINE bool refcount_release_if_not_last(volatile u_int *count)
{
	u_int old = *count;

	while (old > 1 && !atomic_fcmpset_rel_int(count, &old, old - 1))
		;
	return old > 1;
}

SNARL_INLINE bool refcount_release(volatile u_int *count)
{
	u_int old = __atomic_fetch_sub(count, 1, __ATOMIC_RELEASE);

	if (!old)
		snarl_fail("refcount_release of a count of zero");
	if (old == 1)
		atomic_thread_fence_acq();
	return old == 1;
}

#endif
