#ifndef _SNARL_LINUX_RCUPDATE_H
#define _SNARL_LINUX_RCUPDATE_H

#include <linux/atomic.h>
#include <linux/lockdep.h>
#include <port/deferred.h>

struct rcu_head {
	void *next;
	void (*func)(struct rcu_head *head);
};
#define callback_head rcu_head
typedef void (*rcu_callback_t)(struct rcu_head *head);

#define rcu_read_lock() snarl_rcu_read(1)
#define rcu_read_unlock() snarl_rcu_read(-1)
#define rcu_read_lock_bh() local_bh_disable()
#define rcu_read_unlock_bh() local_bh_enable()
#define rcu_read_lock_sched() preempt_disable()
#define rcu_read_unlock_sched() preempt_enable()
#define rcu_read_lock_held() __snarl_in(SNARL_IN_RCU)
#define rcu_read_lock_bh_held() (in_softirq() || irqs_disabled())
#define rcu_read_lock_sched_held() (!preemptible())
#define rcu_read_lock_any_held() (rcu_read_lock_held() || !preemptible())
#define RCU_LOCKDEP_WARN(condition, text) ((void)__snarl_warn_if(condition, text))
DEFINE_LOCK_GUARD_0(rcu, rcu_read_lock(), rcu_read_unlock())

#define rcu_dereference(p) ((__typeof_unqual__(p))READ_ONCE(p))
#define rcu_dereference_raw rcu_dereference
#define rcu_dereference_bh rcu_dereference
#define rcu_dereference_sched rcu_dereference
#define rcu_access_pointer rcu_dereference
#define rcu_dereference_check(p, condition) rcu_dereference(p)
#define rcu_dereference_bh_check rcu_dereference_check
#define rcu_dereference_protected(p, condition) (p)
#define rcu_pointer_handoff(p) (p)
#define unrcu_pointer(p) (p)

#define RCU_INITIALIZER(value) (value)
#define RCU_INIT_POINTER(p, value) WRITE_ONCE(p, value)
#define rcu_assign_pointer(p, value) smp_store_release(&(p), (__typeof_unqual__(p))(value))
#define rcu_replace_pointer(p, value, condition) ({ __auto_type __replaced = (p); rcu_assign_pointer(p, value); __replaced; })

#define synchronize_rcu() snarl_rcu_synchronize()
#define synchronize_rcu_expedited() synchronize_rcu()
#define synchronize_sched() synchronize_rcu()

/* Its address names the queue of all callbacks. */
__weak char __snarl_rcu_callbacks;

SNARL_INLINE void __snarl_after_grace(const void *key, void *function, void *argument)
{
	if (snarl_defer(key, function, argument, &__snarl_rcu_callbacks, 0, SNARL_DEFER_AFTER_GRACE))
		snarl_warn("call_rcu: this rcu_head is already queued");
}

static __maybe_unused void __snarl_run_rcu_callback(struct rcu_head *head)
{
	__snarl_peek_begin();
	rcu_callback_t function = READ_ONCE(head->func);
	__auto_type freed = __snarl_peek_end(head);

	function(head);
	__snarl_report_if_freed(freed);
}

SNARL_INLINE void call_rcu(struct rcu_head *head, rcu_callback_t function)
{
	WRITE_ONCE(head->func, function);
	__snarl_after_grace(head, __snarl_run_rcu_callback, head);
}

static __maybe_unused void __snarl_free_after_grace(void *block)
{
	snarl_free(block);
}

/* Blames the caller for a block that is gone already. */
SNARL_INLINE char *__snarl_live(char *block)
{
	if (snarl_is_freed(block))
		snarl_free(block);
	return block;
}

/* The key is odd, so that it is not that of a timer or work item at the start of the block. */
#define kfree_rcu(pointer, ...) \
	do { \
		char *__block = (char *)(pointer); \
		if (__block) \
			__snarl_after_grace(__snarl_live(__block) + 1, __snarl_free_after_grace, __block); \
	} while (0)
#define kvfree_rcu kfree_rcu
#define kfree_rcu_mightsleep(pointer) do { might_sleep(); kfree_rcu(pointer); } while (0)

SNARL_INLINE void rcu_barrier(void)
{
	might_sleep();
	snarl_defer_wait(&__snarl_rcu_callbacks, SNARL_DEFER_QUEUE | SNARL_DEFER_PENDING | SNARL_DEFER_RUNNING);
}

#endif
