#include <linux/rcupdate.h>

void kvfree(const void *block);

static char callbacks;

SNARL_LIB void __rcu_read_lock(void) { snarl_rcu_read(1); }
SNARL_LIB void __rcu_read_unlock(void) { snarl_rcu_read(-1); }
SNARL_LIB void synchronize_rcu(void) { snarl_rcu_synchronize(); }
SNARL_LIB void synchronize_rcu_expedited(void) { snarl_rcu_synchronize(); }

/* No cookie is ever taken to have expired, which only makes the caller wait again. */
SNARL_LIB unsigned long get_state_synchronize_rcu(void) { return 0; }
SNARL_LIB void cond_synchronize_rcu(unsigned long cookie) { snarl_rcu_synchronize(); }

static void after_grace(struct rcu_head *head, void *function, void *argument)
{
	if (snarl_defer(head, function, argument, &callbacks, 0, SNARL_DEFER_AFTER_GRACE))
		snarl_warn("call_rcu() of a head that is already queued");
}

SNARL_LIB void call_rcu(struct rcu_head *head, rcu_callback_t function)
{
	after_grace(head, function, head);
}

/* `place` is the head's offset in its block or, with no head, the block. */
SNARL_LIB void kvfree_call_rcu(struct rcu_head *head, rcu_callback_t place)
{
	if (head) {
		after_grace(head, kvfree, (char *)head - (unsigned long)place);
		return;
	}
	snarl_rcu_synchronize();
	kvfree(place);
}

SNARL_LIB void rcu_barrier(void)
{
	snarl_might_sleep();
	snarl_defer_wait(&callbacks, SNARL_DEFER_QUEUE | SNARL_DEFER_PENDING | SNARL_DEFER_RUNNING);
}
