/* Spinlocks, reader-writer locks, mutexes and rw_semaphores, as the machine's locks. */
#include <linux/errno.h>
#include <linux/mutex.h>
#include <linux/rwsem.h>
#include <linux/spinlock.h>

#define SPIN (SNARL_LOCK_SPIN | SNARL_LOCK_STAMPED)
/* As with the queued rwlock, a reader waits behind writers unless it is in an interrupt. */
#define READ (SPIN | SNARL_LOCK_SHARED | (snarl_context() & (SNARL_IN_HARDIRQ | SNARL_IN_SOFTIRQ) ? 0 : SNARL_LOCK_FAIR))

static int try(const volatile void *lock, unsigned int flags)
{
	return snarl_lock(lock, flags | SNARL_LOCK_TRY) == SNARL_OK;
}

static int take(const volatile void *lock, unsigned int flags)
{
	return snarl_lock(lock, flags) == SNARL_OK ? 0 : -EINTR;
}

/* Zero in the first word of a lock on the stack would make it a new lock, of no class. */
static void init(void *lock, const void *key, const char *name)
{
	*(int *)lock = 1;
	snarl_lock_init(lock, key, name);
}

SNARL_LIB void __raw_spin_lock_init(raw_spinlock_t *lock, const char *name, struct lock_class_key *key, short inner) { init(lock, key, name); }
SNARL_LIB void __rwlock_init(rwlock_t *lock, const char *name, struct lock_class_key *key) { init(lock, key, name); }
SNARL_LIB void __mutex_init(struct mutex *lock, const char *name, struct lock_class_key *key) { init(lock, key, name); }
SNARL_LIB void __init_rwsem(struct rw_semaphore *sem, const char *name, struct lock_class_key *key) { init(sem, key, name); }

SNARL_LIB void _raw_spin_lock(raw_spinlock_t *lock) { take(lock, SPIN); }
SNARL_LIB void _raw_spin_lock_bh(raw_spinlock_t *lock) { snarl_softirq_disable(1); take(lock, SPIN); }
SNARL_LIB void _raw_spin_lock_irq(raw_spinlock_t *lock) { snarl_irq_set(0); take(lock, SPIN); }
SNARL_LIB unsigned long _raw_spin_lock_irqsave(raw_spinlock_t *lock) { int on = snarl_irq_set(0); take(lock, SPIN); return on; }
SNARL_LIB int _raw_spin_trylock(raw_spinlock_t *lock) { return try(lock, SPIN); }
SNARL_LIB void _raw_spin_unlock(raw_spinlock_t *lock) { snarl_unlock(lock, 0); }
SNARL_LIB void _raw_spin_unlock_bh(raw_spinlock_t *lock) { snarl_unlock(lock, 0); snarl_softirq_disable(-1); }
SNARL_LIB void _raw_spin_unlock_irq(raw_spinlock_t *lock) { snarl_unlock(lock, 0); snarl_irq_set(1); }
SNARL_LIB void _raw_spin_unlock_irqrestore(raw_spinlock_t *lock, unsigned long on) { snarl_unlock(lock, 0); snarl_irq_set(on); }

SNARL_LIB void _raw_read_lock(rwlock_t *lock) { take(lock, READ); }
SNARL_LIB void _raw_read_lock_bh(rwlock_t *lock) { snarl_softirq_disable(1); take(lock, READ); }
SNARL_LIB void _raw_read_lock_irq(rwlock_t *lock) { snarl_irq_set(0); take(lock, READ); }
SNARL_LIB unsigned long _raw_read_lock_irqsave(rwlock_t *lock) { int on = snarl_irq_set(0); take(lock, READ); return on; }
SNARL_LIB int _raw_read_trylock(rwlock_t *lock) { return try(lock, READ); }
SNARL_LIB void _raw_read_unlock(rwlock_t *lock) { snarl_unlock(lock, SNARL_LOCK_SHARED); }
SNARL_LIB void _raw_read_unlock_bh(rwlock_t *lock) { snarl_unlock(lock, SNARL_LOCK_SHARED); snarl_softirq_disable(-1); }
SNARL_LIB void _raw_read_unlock_irq(rwlock_t *lock) { snarl_unlock(lock, SNARL_LOCK_SHARED); snarl_irq_set(1); }
SNARL_LIB void _raw_read_unlock_irqrestore(rwlock_t *lock, unsigned long on) { snarl_unlock(lock, SNARL_LOCK_SHARED); snarl_irq_set(on); }

SNARL_LIB void _raw_write_lock(rwlock_t *lock) { take(lock, SPIN); }
SNARL_LIB void _raw_write_lock_bh(rwlock_t *lock) { snarl_softirq_disable(1); take(lock, SPIN); }
SNARL_LIB void _raw_write_lock_irq(rwlock_t *lock) { snarl_irq_set(0); take(lock, SPIN); }
SNARL_LIB unsigned long _raw_write_lock_irqsave(rwlock_t *lock) { int on = snarl_irq_set(0); take(lock, SPIN); return on; }
SNARL_LIB int _raw_write_trylock(rwlock_t *lock) { return try(lock, SPIN); }
SNARL_LIB void _raw_write_unlock(rwlock_t *lock) { snarl_unlock(lock, 0); }
SNARL_LIB void _raw_write_unlock_bh(rwlock_t *lock) { snarl_unlock(lock, 0); snarl_softirq_disable(-1); }
SNARL_LIB void _raw_write_unlock_irq(rwlock_t *lock) { snarl_unlock(lock, 0); snarl_irq_set(1); }
SNARL_LIB void _raw_write_unlock_irqrestore(rwlock_t *lock, unsigned long on) { snarl_unlock(lock, 0); snarl_irq_set(on); }

SNARL_LIB void _raw_spin_lock_nested(raw_spinlock_t *lock, int subclass)
{
	take(lock, SPIN | SNARL_LOCK_SUBCLASS(subclass));
}

SNARL_LIB unsigned long _raw_spin_lock_irqsave_nested(raw_spinlock_t *lock, int subclass)
{
	int on = snarl_irq_set(0);

	_raw_spin_lock_nested(lock, subclass);
	return on;
}

SNARL_LIB int _raw_spin_trylock_bh(raw_spinlock_t *lock)
{
	snarl_softirq_disable(1);
	if (try(lock, SPIN))
		return 1;
	snarl_softirq_disable(-1);
	return 0;
}

SNARL_LIB void __local_bh_enable_ip(unsigned long ip, unsigned int count) { __preempt_count_sub(count); }
SNARL_LIB void migrate_disable(void) { snarl_migrate_disable(1); }
SNARL_LIB void migrate_enable(void) { snarl_migrate_disable(-1); }
SNARL_LIB void __might_sleep(const char *file, int line) { snarl_might_sleep(); }
/* A caller that names offsets is about to drop the lock that it holds. */
SNARL_LIB void __might_resched(const char *file, int line, unsigned int offsets) { if (!offsets) snarl_might_sleep(); }
SNARL_LIB void __cant_sleep(const char *file, int line, int offset) {}
SNARL_LIB void __cant_migrate(const char *file, int line) {}

/* No signal is fatal, so a killable wait is an uninterruptible one. */
SNARL_LIB int __snarl_mutex_lock(struct mutex *lock, unsigned int flags) { return take(lock, flags | SNARL_LOCK_STAMPED); }
SNARL_LIB void mutex_lock(struct mutex *lock) { __snarl_mutex_lock(lock, 0); }
SNARL_LIB void mutex_lock_io(struct mutex *lock) { __snarl_mutex_lock(lock, 0); }
SNARL_LIB int mutex_lock_killable(struct mutex *lock) { return __snarl_mutex_lock(lock, 0); }
SNARL_LIB int mutex_lock_interruptible(struct mutex *lock) { return __snarl_mutex_lock(lock, SNARL_LOCK_INTERRUPTIBLE); }
SNARL_LIB int mutex_trylock(struct mutex *lock) { return try(lock, SNARL_LOCK_STAMPED); }
SNARL_LIB void mutex_unlock(struct mutex *lock) { snarl_unlock(lock, 0); }
SNARL_LIB bool mutex_is_locked(struct mutex *lock) { return snarl_lock_state(lock) & SNARL_HELD; }

SNARL_LIB int atomic_dec_and_mutex_lock(atomic_t *count, struct mutex *lock)
{
	if (atomic_add_unless(count, -1, 1))
		return 0;
	mutex_lock(lock);
	if (atomic_dec_and_test(count))
		return 1;
	mutex_unlock(lock);
	return 0;
}

SNARL_LIB void down_read(struct rw_semaphore *sem) { take(sem, SNARL_RWSEM_READ); }
SNARL_LIB int down_read_killable(struct rw_semaphore *sem) { return take(sem, SNARL_RWSEM_READ); }
SNARL_LIB int down_read_interruptible(struct rw_semaphore *sem) { return take(sem, SNARL_RWSEM_READ | SNARL_LOCK_INTERRUPTIBLE); }
SNARL_LIB int down_read_trylock(struct rw_semaphore *sem) { return try(sem, SNARL_RWSEM_READ); }
SNARL_LIB void up_read(struct rw_semaphore *sem) { snarl_unlock(sem, SNARL_LOCK_SHARED); }
SNARL_LIB void down_write(struct rw_semaphore *sem) { take(sem, 0); }
SNARL_LIB int down_write_killable(struct rw_semaphore *sem) { return take(sem, 0); }
SNARL_LIB int down_write_trylock(struct rw_semaphore *sem) { return try(sem, 0); }
SNARL_LIB void up_write(struct rw_semaphore *sem) { snarl_unlock(sem, 0); }
SNARL_LIB void downgrade_write(struct rw_semaphore *sem) { snarl_unlock(sem, SNARL_LOCK_DOWNGRADE); }
