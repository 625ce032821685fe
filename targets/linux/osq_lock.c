/*
 * The queue in which Linux's mutexes spin, kernel/locking/osq_lock.c. A waiter leaves the queue when need_resched()
 * says so, which the input decides. At most one task may be inside, and the queue must end up empty.
 */
#include <linux/atomic.h>
#include <linux/osq_lock.h>
#include <linux/preempt.h>
#include <snarl.h>

static struct optimistic_spin_queue queue;
/* Atomic, since osq_lock() promises exclusion but no ordering: a waiter takes over with a relaxed load. */
static atomic_t inside;

static long sys_spin(void)
{
	bool taken;

	preempt_disable();
	taken = osq_lock(&queue);
	if (taken) {
		snarl_assert(atomic_inc_return(&inside) == 1);
		atomic_dec_return(&inside);
		osq_unlock(&queue);
	}
	preempt_enable();
	return taken;
}

static void check(void)
{
	snarl_assert(!osq_is_locked(&queue));
}

SNARL_SYSCALL(sys_spin, "spin()");
SNARL_CHECK(check);
