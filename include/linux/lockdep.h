#ifndef _SNARL_LINUX_LOCKDEP_H
#define _SNARL_LINUX_LOCKDEP_H

#include <linux/bug.h>
#include <linux/container_of.h>
#include <linux/preempt.h>

#define SINGLE_DEPTH_NESTING 1
#define MAX_LOCKDEP_SUBCLASSES 8

struct lock_class_key { char unused; };
struct lockdep_map { char unused; };
#define STATIC_LOCKDEP_MAP_INIT(name, key) { 0 }

#define lockdep_set_class_and_name(lock, key, name) snarl_lock_init(lock, key, name)
#define lockdep_set_class(lock, key) snarl_lock_init(lock, key, #key)
#define lockdep_set_subclass(lock, subclass) \
	do { \
		static char __keys[MAX_LOCKDEP_SUBCLASSES]; \
		snarl_lock_init(lock, &__keys[subclass], #lock); \
	} while (0)
#define lockdep_register_key(key) ((void)(key))
#define lockdep_unregister_key(key) ((void)(key))
#define lockdep_init_map(map, name, key, subclass) snarl_lock_init(map, key, name)

#define lock_map_acquire(map) ((void)snarl_lock(map, SNARL_LOCK_ANNOTATION))
#define lock_map_release(map) snarl_unlock(map, SNARL_LOCK_ANNOTATION)
#define might_lock(lock) (lock_map_acquire(lock), lock_map_release(lock))

#define lockdep_is_held(lock) ((snarl_lock_state(lock) & (SNARL_HELD_BY_ME | SNARL_SHARED_BY_ME)) != 0)
#define lockdep_assert_held(lock) snarl_assert_held(lock, SNARL_HELD_BY_ME | SNARL_SHARED_BY_ME)
#define lockdep_assert_held_once(lock) lockdep_assert_held(lock)
#define lockdep_assert_held_write(lock) snarl_assert_held(lock, SNARL_HELD_BY_ME)
#define lockdep_assert_held_read(lock) snarl_assert_held(lock, SNARL_SHARED_BY_ME)
#define lockdep_assert_not_held(lock) snarl_assert_held(lock, 0)

#define lockdep_assert(condition) ((void)WARN_ON(!(condition)))
#define lockdep_assert_irqs_enabled() lockdep_assert(!irqs_disabled())
#define lockdep_assert_irqs_disabled() lockdep_assert(irqs_disabled())
#define lockdep_assert_in_irq() lockdep_assert(in_hardirq())
#define lockdep_assert_in_softirq() lockdep_assert(in_softirq())
#define lockdep_assert_preemption_enabled() lockdep_assert(preemptible())
#define lockdep_assert_preemption_disabled() lockdep_assert(!preemptible())

#endif
