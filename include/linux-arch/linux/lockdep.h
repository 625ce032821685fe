/* Lockdep is configured out, and its annotations go to Snarl's. */
#ifndef SNARL_LINUX_LOCKDEP_H
#define SNARL_LINUX_LOCKDEP_H

#include_next <linux/lockdep.h>
#include <snarl.h>

struct spinlock;
struct raw_spinlock;
struct mutex;
struct rw_semaphore;

/* The annotations are also used on things that the machine does not see as locks. */
#define __snarl_if_lock(lock, action)                                                                            \
	(_Generic((lock), struct spinlock *: 1, struct raw_spinlock *: 1, struct mutex *: 1, struct rw_semaphore *: 1, \
		  default: 0) ? (action) : (void)0)

#undef lockdep_assert_held
#undef lockdep_assert_held_once
#undef lockdep_assert_held_write
#undef lockdep_assert_held_read
#undef lockdep_assert_not_held
#define lockdep_assert_held(lock) __snarl_if_lock(lock, snarl_assert_held(lock, SNARL_HELD_BY_ME | SNARL_SHARED_BY_ME))
#define lockdep_assert_held_once lockdep_assert_held
#define lockdep_assert_held_write(lock) __snarl_if_lock(lock, snarl_assert_held(lock, SNARL_HELD_BY_ME))
#define lockdep_assert_held_read(lock) __snarl_if_lock(lock, snarl_assert_held(lock, SNARL_SHARED_BY_ME))
#define lockdep_assert_not_held(lock) __snarl_if_lock(lock, snarl_assert_held(lock, 0))

#undef lockdep_set_class
#undef lockdep_set_class_and_name
#undef lockdep_set_class_and_subclass
#undef lockdep_set_subclass
#define lockdep_set_class_and_name(lock, key, name) __snarl_if_lock(lock, snarl_lock_init(lock, key, name))
#define lockdep_set_class(lock, key) lockdep_set_class_and_name(lock, key, #key)
#define lockdep_set_subclass(lock, subclass)                                              \
	do {                                                                              \
		static char snarl_class_keys[8];                                          \
		lockdep_set_class_and_name(lock, &snarl_class_keys[(subclass) & 7], #lock); \
	} while (0)
#define lockdep_set_class_and_subclass(lock, key, subclass) lockdep_set_subclass(lock, subclass)

#endif
