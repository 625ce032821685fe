#ifndef SNARL_ASM_SPINLOCK_H
#define SNARL_ASM_SPINLOCK_H

#include <snarl.h>

#define SNARL_ARCH_LOCK (SNARL_LOCK_SPIN | SNARL_LOCK_NO_ORDER)

#define arch_spin_lock(lock) ((void)snarl_lock(lock, SNARL_ARCH_LOCK))
#define arch_spin_trylock(lock) (snarl_lock(lock, SNARL_ARCH_LOCK | SNARL_LOCK_TRY) == SNARL_OK)
#define arch_spin_unlock(lock) snarl_unlock(lock, 0)
#define arch_spin_is_locked(lock) (snarl_lock_state(lock) & SNARL_HELD)
#define arch_spin_is_contended(lock) (!!(snarl_lock_state(lock) & SNARL_CONTENDED))

#endif
