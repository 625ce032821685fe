/*
 * Linux's queued spinlock, kernel/locking/qspinlock.c. Two tasks reach its pending bit, three its queue, and four a
 * hand-over within the queue. It must make plain increments of a counter safe.
 */
#include <linux/preempt.h>
#include <asm/qspinlock.h>
#include <snarl.h>

static struct qspinlock lock;
static int counter;
static atomic_t increments;

static void increment_and_unlock(void)
{
	counter++;
	queued_spin_unlock(&lock);
	atomic_inc(&increments);
}

static long sys_increment(void)
{
	preempt_disable();
	queued_spin_lock(&lock);
	increment_and_unlock();
	preempt_enable();
	return 0;
}

static long sys_try_increment(void)
{
	bool taken;

	preempt_disable();
	taken = queued_spin_trylock(&lock);
	if (taken)
		increment_and_unlock();
	preempt_enable();
	return taken;
}

static void check(void)
{
	snarl_assert(counter == atomic_read(&increments));
	snarl_assert(!queued_spin_is_locked(&lock));
}

SNARL_SYSCALL(sys_increment, "increment()");
SNARL_SYSCALL(sys_try_increment, "try_increment()");
SNARL_CHECK(check);
