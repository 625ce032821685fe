#ifndef SNARL_LINUX_LOCKDEP_TYPES_H
#define SNARL_LINUX_LOCKDEP_TYPES_H

/* Without lockdep a key is empty, and a lock's class needs an address of its own. */
#define lock_class_key snarl_empty_lock_class_key
#include_next <linux/lockdep_types.h>
#undef lock_class_key

struct lock_class_key {
	char unique;
};

#endif
