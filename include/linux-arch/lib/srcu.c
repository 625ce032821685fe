/* Sleepable RCU. Readers count themselves on one of two sides, and a grace period waits for each to empty. */
#include <linux/bottom_half.h>
#include <linux/srcu.h>

/* Kept at the start of a srcu_struct, which its static initialiser leaves zero. */
struct domain {
	int side;
	atomic_t readers[2];
};

static struct domain *domain_of(struct srcu_struct *srcu)
{
	BUILD_BUG_ON(sizeof(struct domain) > offsetof(struct srcu_struct, lock));
	return (struct domain *)srcu;
}

SNARL_LIB int init_srcu_struct(struct srcu_struct *srcu)
{
	*domain_of(srcu) = (struct domain){};
	return 0;
}

SNARL_LIB int __srcu_read_lock(struct srcu_struct *srcu)
{
	int side = READ_ONCE(domain_of(srcu)->side);

	atomic_inc_return(&domain_of(srcu)->readers[side]);
	return side;
}

SNARL_LIB void __srcu_read_unlock(struct srcu_struct *srcu, int side)
{
	atomic_t *readers = &domain_of(srcu)->readers[side];

	if (atomic_dec_and_test(readers))
		snarl_wake(readers, SNARL_WAKE_ALL);
}

static void wait_until_empty(atomic_t *readers)
{
	smp_mb();
	for (snarl_wait_prepare(readers, 0); atomic_read(readers); snarl_wait_prepare(readers, 0))
		snarl_wait_commit(SNARL_FOREVER);
	snarl_wait_cancel();
	smp_mb();
}

/* The idle side may hold a reader that was slow to count itself. Later readers are sent there, and not waited for. */
SNARL_LIB void synchronize_srcu(struct srcu_struct *srcu)
{
	struct domain *domain = domain_of(srcu);

	snarl_lock(srcu, SNARL_LOCK_NO_ORDER);
	wait_until_empty(&domain->readers[!domain->side]);
	WRITE_ONCE(domain->side, !domain->side);
	wait_until_empty(&domain->readers[!domain->side]);
	snarl_unlock(srcu, 0);
}

static void call_after_grace(struct rcu_head *head)
{
	synchronize_srcu((struct srcu_struct *)head->next);
	local_bh_disable();
	head->func(head);
	local_bh_enable();
}

SNARL_LIB void call_srcu(struct srcu_struct *srcu, struct rcu_head *head, rcu_callback_t function)
{
	head->next = (struct rcu_head *)srcu;
	head->func = function;
	snarl_defer(head, call_after_grace, head, srcu, 0, SNARL_DEFER_THREAD);
}

SNARL_LIB void srcu_barrier(struct srcu_struct *srcu)
{
	snarl_might_sleep();
	snarl_defer_wait(srcu, SNARL_DEFER_QUEUE | SNARL_DEFER_PENDING | SNARL_DEFER_RUNNING);
}

SNARL_LIB void synchronize_srcu_expedited(struct srcu_struct *srcu) { synchronize_srcu(srcu); }
SNARL_LIB void cleanup_srcu_struct(struct srcu_struct *srcu) { srcu_barrier(srcu); }
