/* Sleepable RCU: readers count themselves in one of two phases, and a grace period drains both. */
#ifndef _SNARL_LINUX_SRCU_H
#define _SNARL_LINUX_SRCU_H

#include <linux/rcupdate.h>
#include <port/count.h>

struct srcu_struct {
	unsigned phase;
	unsigned readers[2];
};

#define DEFINE_SRCU(name) struct srcu_struct name = { 0 }
#define DEFINE_STATIC_SRCU(name) static DEFINE_SRCU(name)
#define srcu_dereference(p, domain) rcu_dereference(p)
#define srcu_dereference_check(p, domain, condition) rcu_dereference(p)
#define smp_mb__after_srcu_read_unlock() smp_mb()

SNARL_INLINE int init_srcu_struct(struct srcu_struct *domain)
{
	*domain = (struct srcu_struct){ 0 };
	return 0;
}

SNARL_INLINE int srcu_read_lock(struct srcu_struct *domain)
{
	int phase = READ_ONCE(domain->phase) & 1;

	__atomic_fetch_add(&domain->readers[phase], 1, __ATOMIC_SEQ_CST);
	return phase;
}

SNARL_INLINE void srcu_read_unlock(struct srcu_struct *domain, int phase)
{
	unsigned readers = __atomic_fetch_sub(&domain->readers[phase], 1, __ATOMIC_SEQ_CST);

	if (!readers)
		snarl_fail("srcu_read_unlock without srcu_read_lock");
	if (readers == 1)
		__snarl_wake_late(&domain->readers[phase], SNARL_WAKE_ALL);
}

/* New readers are sent to the other phase, so that they cannot hold this one up for ever. */
SNARL_INLINE void __snarl_drain_readers(struct srcu_struct *domain, int phase)
{
	WRITE_ONCE(domain->phase, !phase);
	while (snarl_wait_prepare(&domain->readers[phase], 0), smp_load_acquire(&domain->readers[phase]))
		snarl_wait_commit(SNARL_FOREVER);
	snarl_wait_cancel();
}

SNARL_INLINE void synchronize_srcu(struct srcu_struct *domain)
{
	might_sleep();
	/* One grace period at a time. The domain's address serves as the lock. */
	snarl_lock(domain, SNARL_LOCK_NO_ORDER);
	smp_mb();
	int phase = READ_ONCE(domain->phase);

	__snarl_drain_readers(domain, !phase);
	__snarl_drain_readers(domain, phase);
	smp_mb();
	snarl_unlock(domain, 0);
}
#define synchronize_srcu_expedited synchronize_srcu

static __maybe_unused void __snarl_run_srcu_callback(struct rcu_head *head)
{
	synchronize_srcu(head->next);
	local_bh_disable();
	head->func(head);
	local_bh_enable();
}

SNARL_INLINE void call_srcu(struct srcu_struct *domain, struct rcu_head *head, rcu_callback_t function)
{
	*head = (struct rcu_head){ domain, function };
	snarl_defer(head, __snarl_run_srcu_callback, head, domain, 0, SNARL_DEFER_THREAD);
}

SNARL_INLINE void srcu_barrier(struct srcu_struct *domain)
{
	might_sleep();
	snarl_defer_wait(domain, SNARL_DEFER_QUEUE | SNARL_DEFER_PENDING | SNARL_DEFER_RUNNING);
}
#define cleanup_srcu_struct srcu_barrier

#endif
