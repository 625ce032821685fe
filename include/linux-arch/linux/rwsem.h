/* Keeps the subclasses that the tree drops when lockdep is configured out. */
#ifndef SNARL_LINUX_RWSEM_H
#define SNARL_LINUX_RWSEM_H

#include_next <linux/rwsem.h>

#define SNARL_RWSEM_READ (SNARL_LOCK_SHARED | SNARL_LOCK_FAIR)

#undef down_read_nested
#undef down_read_killable_nested
#undef down_write_nested
#undef down_write_killable_nested
#undef down_write_nest_lock
#undef down_read_non_owner
#define down_read_killable_nested(sem, subclass) snarl_lock(sem, SNARL_RWSEM_READ | SNARL_LOCK_SUBCLASS(subclass))
#define down_write_killable_nested(sem, subclass) snarl_lock(sem, SNARL_LOCK_SUBCLASS(subclass))
#define down_read_nested(sem, subclass) ((void)down_read_killable_nested(sem, subclass))
#define down_write_nested(sem, subclass) ((void)down_write_killable_nested(sem, subclass))
#define down_write_nest_lock(sem, outer) ((void)snarl_lock(sem, SNARL_LOCK_NO_ORDER))
#define down_read_non_owner(sem) ((void)snarl_lock(sem, SNARL_RWSEM_READ | SNARL_LOCK_ANY_OWNER))
#define rwsem_is_locked(sem) (snarl_lock_state(sem) & SNARL_HELD)
#define rwsem_is_contended(sem) (!!(snarl_lock_state(sem) & SNARL_CONTENDED))

#endif
