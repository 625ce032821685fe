/* Keeps the subclasses that the tree drops when lockdep is configured out. */
#ifndef SNARL_LINUX_MUTEX_H
#define SNARL_LINUX_MUTEX_H

#include_next <linux/mutex.h>

int __snarl_mutex_lock(struct mutex *lock, unsigned int flags);

#undef mutex_lock_nested
#undef mutex_lock_interruptible_nested
#undef mutex_lock_killable_nested
#undef mutex_lock_io_nested
#undef mutex_lock_nest_lock
#define mutex_lock_killable_nested(lock, subclass) __snarl_mutex_lock(lock, SNARL_LOCK_SUBCLASS(subclass))
#define mutex_lock_nested(lock, subclass) ((void)mutex_lock_killable_nested(lock, subclass))
#define mutex_lock_io_nested mutex_lock_nested
#define mutex_lock_interruptible_nested(lock, subclass) \
	__snarl_mutex_lock(lock, SNARL_LOCK_INTERRUPTIBLE | SNARL_LOCK_SUBCLASS(subclass))
#define mutex_lock_nest_lock(lock, outer) ((void)__snarl_mutex_lock(lock, SNARL_LOCK_NO_ORDER))

#endif
